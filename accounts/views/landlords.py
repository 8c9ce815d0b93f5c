import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import landlords
from accounts.desk import back_to
from accounts.forms import HolderField, PhoneField
from accounts.mailing_form import MailingForm
from accounts.models.customers import Customer
from accounts.models.landlords import LandlordAgreement
from accounts.models.services import Service
from accounts.opening import address_of
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField
from core.guided import OPTIONAL, Guide, guided_page
from core.lists import DayColumn, SearchFilter, list_page
from core.menu import link
from core.pages import bound, done, form_page


class OwnerForm(forms.Form):
    known = HolderField(label="An account that the owner has", required=False)
    name = forms.CharField(label="Or else the owner's name", max_length=120, required=False)
    phone = PhoneField(required=False)
    signed_date = DateField(label="Signed on")

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["known"]) == bool(self.cleaned_data["name"]):
            self.add_error("name", "Give either an account number or a name.")


class EndingForm(forms.Form):
    sure = forms.BooleanField(label="The owner has withdrawn from the agreement")


class AgreementTable(tables.Table):
    premises = tables.Column("Address", order_by=("premises__street",))
    owner = tables.Column(order_by=("owner__name",))
    account = tables.Column("Owner's account", linkify=True, default="Not needed yet", order_by=("account__number",))
    signed_date = DayColumn("Signed")


class AgreementFilter(django_filters.FilterSet):
    q = SearchFilter("owner__name", "premises__street")


@requires(Duty.VIEW)
def list_agreements(request: HttpRequest) -> HttpResponseBase:
    standing = LandlordAgreement.objects.filter(ended_date=None).order_by("owner__name", "premises__street")
    return list_page(
        request,
        AgreementTable,
        standing.select_related("premises", "owner", "account__customer"),
        title="Landlord agreements",
        filters=AgreementFilter,
        empty="None. To record one, open the account at the address and use its service's Manage menu.",
    )


@requires(Duty.SERVE)
def agreement(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    standing = landlords.agreement_at(service.premises)
    return _end(request, service, standing) if standing else _sign(request, service)


def _sign(request: HttpRequest, service: Service) -> HttpResponse:
    guide, today = Guide(request), clock.today()
    guide.section("The owner")
    who = guide.part(OwnerForm, initial={"signed_date": today})
    guide.section("Where the owner's bills go", "Leave it blank for the address on the owner's account.")
    mailing = guide.part(MailingForm, **OPTIONAL)

    def act() -> HttpResponse:
        given = who.cleaned_data
        owner = given["known"] or Customer(name=given["name"], phone=given["phone"])
        address = mailing.cleaned_data or (address_of(owner.accounts.latest("pk")) if owner.pk else None)
        if address is None:
            raise landlords.BadAgreement("Enter where the owner's bills are to go.", field="street")
        signed = LandlordAgreement(premises=service.premises, owner=owner, signed_date=given["signed_date"], **address)
        landlords.sign_agreement(signed, today)
        return done(request, f"Service goes to {owner} whenever a tenant leaves.", service.account.get_absolute_url())

    return guided_page(
        request,
        guide,
        act,
        title="Record a landlord agreement",
        submit="Record",
        back=back_to(service.account),
        intro="When a tenant leaves, service stays on and goes into the owner's name. It is not a privacy waiver.",
        facts=[("Address", service.premises.address), ("Owner of record", service.premises.owner)],
    )


def _end(request: HttpRequest, service: Service, standing: LandlordAgreement) -> HttpResponse:
    def act(form: forms.Form) -> HttpResponse:
        landlords.end_agreement(standing, clock.today())
        return done(request, "The landlord agreement has ended.", service.account.get_absolute_url())

    facts: list[tuple[str, object]] = [
        ("Address", standing.premises.address),
        ("Owner", standing.owner),
        ("Billed at", standing.address),
        ("Signed", long_date(standing.signed_date)),
    ]
    if standing.account:
        facts.append(("Owner's account", link(standing.account.number, "office:account", standing.account.pk)))
    return form_page(
        request,
        EndingForm(**bound(request)),
        act,
        title="Landlord agreement",
        submit="End the agreement",
        back=back_to(service.account),
        facts=facts,
    )


urlpatterns = [
    path("landlords/", list_agreements, name="landlord-agreements"),
    path("services/<int:pk>/landlord/", agreement, name="landlord-agreement"),
]
