import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.water_services import water_services
from billing.models.bills import BilledService
from billing.models.water_credits import STANDING, CreditStatus, LeakAdjustment
from billing.usage import CHART_MONTHS
from billing.water_credits import terms
from billing.water_credits.leaks import Findings, adjust_for_leak, metered_bills, work_out
from billing.water_credits.posting import withdraw_credits
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, DollarsField, OnceField
from core.lists import DayColumn, MoneyColumn, NumberColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import Facts, bound, done, form_page, record_page
from core.refusals import Refusal
from core.staff import signed_in
from rates.policy import policy_for
from rates.tariffs import RateBook


class LeakTable(tables.Table):
    date = DayColumn()
    account = tables.Column(linkify=True, order_by="account__number")
    description = tables.Column("Adjustment", linkify=True)
    usage = NumberColumn()
    last_years_usage = NumberColumn("A year before")
    amount = MoneyColumn("Credit")
    status = tables.Column()


class LeakFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "source")
    status = django_filters.ChoiceFilter(choices=CreditStatus.choices, empty_label="Any")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = LeakAdjustment.objects.select_related("account__customer").order_by("-id")
    intro = "To make one, open the account and choose “Adjust for a leak” in the water service’s Manage menu."
    return list_page(request, LeakTable, rows, title="Leak adjustments", filters=LeakFilter, intro=intro)


@requires(Duty.VIEW)
def choose_bill(request: HttpRequest, pk: int) -> HttpResponse:
    service, rates = get_object_or_404(water_services(), pk=pk), RateBook()
    bills: list[dict[str, object]] = []
    for billed in metered_bills(service)[:CHART_MONTHS]:
        try:
            bills.append({"billed": billed, "credit": work_out(billed, clock.today(), policy_for(request), rates)})
        except Refusal as refusal:
            bills.append({"billed": billed, "refusal": refusal})
    return record_page(
        request,
        title=f"Adjust for a leak at {service.premises.street}",
        back=back_to(service.account),
        template="billing/water/leak_bills.html",
        context={"bills": bills, "adjustments": LeakAdjustment.objects.filter(service=service).order_by("-id")},
    )


class FindingsForm(forms.Form):
    key = OnceField()
    shown = DollarsField(widget=forms.HiddenInput)
    single_family = forms.BooleanField(label="This is a single-family home", required=False)
    conditions = forms.MultipleChoiceField(
        label="All of these must hold", required=False, widget=forms.CheckboxSelectMultiple
    )
    exclusions = forms.MultipleChoiceField(
        label="None of these may apply", required=False, widget=forms.CheckboxSelectMultiple
    )
    source = forms.CharField(label="Source of the leak", max_length=200, help_text="The customer’s letter repeats it.")
    repaired_date = DateField(label="Repaired on")
    confirmed_by = forms.CharField(label="Who confirmed it for the utility", max_length=80)

    def offer(self, name: str, sentences: tuple[str, ...]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = [(each, each) for each in sentences]


@requires(Duty.ADJUST)
def adjust(request: HttpRequest, pk: int) -> HttpResponse:
    billed, today, policy = get_object_or_404(BilledService, pk=pk), clock.today(), policy_for(request)
    title, back = "Adjust for a leak", link("Choose another bill", "billing:leak-bills", billed.service_id)
    try:
        credit = work_out(billed, today, policy, RateBook())
    except Refusal as refusal:
        return record_page(request, title=title, back=back, facts=[("No adjustment", str(refusal))])
    form = FindingsForm(**bound(request), initial={"shown": credit.amount})
    form.offer("conditions", policy.get(terms.CONDITIONS, today))
    form.offer("exclusions", policy.get(terms.EXCLUSIONS, today))

    def act(form: FindingsForm) -> HttpResponse:
        found = dict(form.cleaned_data)
        key, shown = f"leak:{found.pop('key')}", found.pop("shown")
        made = adjust_for_leak(billed, Findings(**found), today, shown=shown, by=signed_in(request), key=key)
        outcome = (
            "waits for a second person’s approval" if made.approval else "is posted, and the customer gets a letter"
        )
        return done(request, f"The credit of {dollars(made.amount)} {outcome}.", made.get_absolute_url())

    return form_page(
        request,
        form,
        act,
        title=title,
        submit=f"Credit {dollars(credit.amount)}",
        back=back,
        facts=_about(credit),
        template="billing/water/leak_form.html",
        context={"credit": credit},
    )


def _about(credit: LeakAdjustment) -> Facts:
    bill = credit.billed.bill
    yield "Account", back_to(credit.account)
    yield "Address", credit.billed.address
    yield "Bill", Link(long_date(bill.date), bill.get_absolute_url())


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    credit = get_object_or_404(LeakAdjustment, pk=pk)
    status = credit.get_status_display()
    facts = [
        *_about(credit),
        ("Leak", credit.reason),
        ("Made", f"{long_date(credit.date)}, by {credit.created_by}"),
        ("Status", Link(status, credit.approval.get_absolute_url()) if credit.approval else status),
        *([("Why", credit.outcome)] if credit.outcome else []),
    ]
    return record_page(
        request,
        title=credit.description,
        back=link("Leak adjustments", "billing:leak-adjustments"),
        facts=facts,
        actions=[link("Withdraw", "billing:withdraw-leak-adjustment", pk)] if credit.status in STANDING else [],
        template="billing/water/leak.html",
        context={"credit": credit},
    )


@requires(Duty.APPROVE)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    credit = get_object_or_404(LeakAdjustment, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        withdraw_credits([credit], form.cleaned_data["reason"], clock.today())
        return done(request, "The adjustment is withdrawn.", credit.get_absolute_url())

    return form_page(
        request,
        ReasonForm(**bound(request)),
        act,
        title="Withdraw a leak adjustment",
        intro=f"The customer will owe the {dollars(credit.amount)} again. The leak’s other month can then be adjusted.",
        submit="Withdraw it",
        back=Link(credit.description, credit.get_absolute_url()),
        facts=_about(credit),
    )


urlpatterns = [
    path("leaks/", index, name="leak-adjustments"),
    path("leaks/<int:pk>/", show, name="leak-adjustment"),
    path("leaks/<int:pk>/withdraw/", withdraw, name="withdraw-leak-adjustment"),
    path("leaks/services/<int:pk>/", choose_bill, name="leak-bills"),
    path("leaks/bills/<int:pk>/", adjust, name="adjust-for-leak"),
]
