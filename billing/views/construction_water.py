"""Contractors who take construction water."""

from collections.abc import Callable
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.forms import PhoneField, RecordForm
from accounts.mailing_form import MailingForm
from accounts.models.customers import Customer
from billing import construction_water as rules
from billing.balances import balance_column, standing
from billing.models.construction_water import Acceptance, Contractor, Haul, Offense, Truck
from core import clock
from core.duties import Duty, requires
from core.forms import OnceField
from core.guided import Guide, guided_page
from core.lists import MoneyColumn, NumberColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page, record_page
from rates.policy import policy_for


class ContractorTable(tables.Table):
    name = tables.Column(
        "Company", accessor="account__customer__name", linkify=lambda record: record.get_absolute_url()
    )
    number = tables.Column("Account", accessor="account__number")
    phone = tables.Column("Phone", accessor="account__customer__phone")
    offense_count = NumberColumn("Offenses")
    balance = MoneyColumn("Balance")


class ContractorFilter(django_filters.FilterSet):
    search = SearchFilter("account__customer__name", "account__number", "trucks__license", label="Company or license")


class CompanyForm(forms.Form):
    name = forms.CharField(label="Company", max_length=120)
    phone = PhoneField(max_length=30, required=False)
    email = forms.EmailField(max_length=254, required=False)
    office_address = forms.CharField(max_length=200, required=False, help_text="If it is not the billing address.")


class ContractorRecordForm(RecordForm):
    once = OnceField()

    def __init__(self, contractor: Contractor, **options: Any) -> None:
        super().__init__(initial={"date": clock.today()}, **options)
        self.instance.contractor = contractor


class TruckForm(ContractorRecordForm):
    class Meta(RecordForm.Meta):
        model = Truck
        fields = ("date", "make", "model", "license", "protection", "inspector", "representative")


class HaulForm(ContractorRecordForm):
    class Meta(RecordForm.Meta):
        model = Haul
        fields = ("date", "trucks", "loads", "job", "arrangement")

    def __init__(self, contractor: Contractor, **options: Any) -> None:
        super().__init__(contractor, **options)
        permitted = [truck.pk for truck in rules.permitted_trucks(contractor, clock.today())]
        self.fields["trucks"] = forms.ModelMultipleChoiceField(
            Truck.objects.filter(pk__in=permitted),
            widget=forms.CheckboxSelectMultiple,
            help_text="" if permitted else "None has a permit. Record a truck's inspection first.",
        )


class OffenseForm(ContractorRecordForm):
    class Meta(RecordForm.Meta):
        model = Offense
        fields = ("date", "detail")


class AcceptanceForm(ContractorRecordForm):
    class Meta(RecordForm.Meta):
        model = Acceptance
        fields = ("date", "project")


@requires(Duty.VIEW)
def contractors(request: HttpRequest) -> HttpResponseBase:
    rows = Contractor.objects.select_related("account__customer").order_by("account__customer__name")
    return list_page(
        request,
        ContractorTable,
        rows.annotate(offense_count=Count("offenses", distinct=True), balance=balance_column("account")),
        title="Construction water",
        filters=ContractorFilter,
        actions=[link("Add a contractor", "billing:add-contractor", primary=True)],
        empty="No contractors.",
    )


@requires(Duty.SERVE)
def add(request: HttpRequest) -> HttpResponse:
    guide = Guide(request)
    guide.section("The contractor")
    company = guide.part(CompanyForm)
    guide.section("Billing address")
    address = guide.part(MailingForm)

    def act() -> HttpResponse:
        given = dict(company.cleaned_data)
        new = Contractor(key=str(guide.cleaned_data["key"]), office_address=given.pop("office_address"))
        added = rules.add_contractor(new, Customer(is_business=True, **given), address.cleaned_data, clock.today())
        return done(request, "The contractor is added.", added.get_absolute_url())

    back = link("Construction water", "billing:contractors")
    return guided_page(request, guide, act, title="Add a contractor", submit="Add", back=back)


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    contractor, today = get_object_or_404(Contractor, pk=pk), clock.today()
    account = contractor.account
    return record_page(
        request,
        title=str(contractor),
        back=link("Construction water", "billing:contractors"),
        facts=[
            ("Account", Link(account.number, account.get_absolute_url())),
            ("Billing address", account.address),
            ("Phone", account.customer.phone or None),
            ("Balance", dollars(standing(account, today).balance)),
        ],
        actions=[
            link("Charge for loads", "billing:charge-haul", pk, primary=True),
            link("Record an inspection", "billing:inspect-truck", pk),
            link("Record unauthorized use", "billing:record-offense", pk),
            link("Give final acceptance", "billing:accept-construction", pk),
        ],
        template="billing/connections/contractor.html",
        context={
            "fines": rules.unpaid_fines(account.customer, today),
            "permitted": rules.permitted_trucks(contractor, today),
            "trucks": contractor.trucks.select_related("invoice", "permit"),
            "hauls": contractor.hauls.select_related("invoice"),
            "offenses": contractor.offenses.select_related("fine", "letter"),
            "acceptances": contractor.acceptances.select_related("letter"),
        },
    )


def _enter(
    request: HttpRequest,
    contractor: Contractor,
    form_class: type[ContractorRecordForm],
    enter: Callable[[ContractorRecordForm], object],
    **page: Any,
) -> HttpResponse:
    back = Link(str(contractor), contractor.get_absolute_url())

    def act(form: ContractorRecordForm) -> HttpResponse:
        form.instance.key = str(form.cleaned_data["once"])
        return done(request, f"Recorded: {enter(form)}.", back.url)

    return form_page(request, form_class(contractor, **bound(request)), act, back=back, **page)


def _fees(request: HttpRequest, *codes: str) -> list[tuple[str, str]]:
    fees = (policy_for(request).fee(code, clock.today()) for code in codes)
    return [(fee.name, dollars(fee.amount)) for fee in fees if fee and fee.amount]


@requires(Duty.SERVE)
def inspect(request: HttpRequest, pk: int) -> HttpResponse:
    return _enter(
        request,
        get_object_or_404(Contractor, pk=pk),
        TruckForm,
        lambda form: rules.inspect_truck(form.instance, clock.today()),
        title="Record a truck's inspection",
        submit="Record and invoice it",
        facts=_fees(request, rules.INSPECTION_FEE),
    )


@requires(Duty.ADJUST)
def haul(request: HttpRequest, pk: int) -> HttpResponse:
    return _enter(
        request,
        get_object_or_404(Contractor, pk=pk),
        HaulForm,
        lambda form: rules.charge_haul(form.instance, list(form.cleaned_data["trucks"]), clock.today()),
        title="Charge for construction water",
        submit="Invoice it",
        facts=_fees(request, rules.USE_FEE, rules.LOAD_FEE),
    )


@requires(Duty.ADJUST)
def offense(request: HttpRequest, pk: int) -> HttpResponse:
    contractor, today = get_object_or_404(Contractor, pk=pk), clock.today()
    fined = rules.draws_fine(contractor, policy_for(request), today)
    return _enter(
        request,
        contractor,
        OffenseForm,
        lambda form: rules.record_offense(form.instance, today),
        title="Record unauthorized use of water",
        submit="Send the fine" if fined else "Send the warning",
        facts=[("Earlier offenses", contractor.offenses.count()), *(_fees(request, rules.FINE) if fined else ())],
    )


@requires(Duty.APPROVE)
def accept(request: HttpRequest, pk: int) -> HttpResponse:
    return _enter(
        request,
        get_object_or_404(Contractor, pk=pk),
        AcceptanceForm,
        lambda form: rules.accept_construction(form.instance, clock.today()),
        title="Give final acceptance",
        intro="For a water system that this contractor built. It is refused while a fine is unpaid.",
        submit="Accept it",
    )


urlpatterns = [
    path("construction-water/", contractors, name="contractors"),
    path("construction-water/new/", add, name="add-contractor"),
    path("construction-water/<int:pk>/", show, name="contractor"),
    path("construction-water/<int:pk>/inspection/", inspect, name="inspect-truck"),
    path("construction-water/<int:pk>/loads/", haul, name="charge-haul"),
    path("construction-water/<int:pk>/offense/", offense, name="record-offense"),
    path("construction-water/<int:pk>/acceptance/", accept, name="accept-construction"),
]
