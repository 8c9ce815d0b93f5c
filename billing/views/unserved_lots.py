"""Water availability letters, and ending a ready-to-serve charge."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.forms import AddressForm, RecordForm
from accounts.models.services import Service
from billing.balances import standing
from billing.connections.availability_letters import LETTER_FEE, issue_letter, record_permit
from billing.connections.ready_to_serve import discontinue
from billing.models.unserved_lots import AvailabilityLetter, Discontinuance
from billing.move_forms import keep
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, OnceField
from core.lists import DayColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page, record_page
from rates.policy import policy_for


class LetterTable(tables.Table):
    name = tables.Column("Issued to", linkify=("billing:availability-letter", [tables.A("pk")]))
    parcel = tables.Column("Parcel")
    water_system = tables.Column("Water system")
    issued_date = DayColumn("Issued")
    expiry_date = DayColumn("Expires")
    status = tables.Column("Status", empty_values=(), order_by="expiry_date")

    def render_status(self, record: AvailabilityLetter) -> str:
        return "Valid" if record.is_valid(clock.today()) else "Expired"


class LetterFilter(django_filters.FilterSet):
    search = SearchFilter("name", "parcel", "location", "permit")


class LetterForm(AddressForm):
    once = OnceField()

    class Meta(AddressForm.Meta):
        model = AvailabilityLetter
        fields = (
            *("name", "street", "city", "state", "zip"),
            *("parcel", "location", "water_system", "permit", "permit_date", "receipt"),
        )
        labels = {"street": "Mailing address"}  # noqa: RUF012

    def __init__(self, *, has_fee: bool, **options: Any) -> None:
        super().__init__(**options)
        keep(self, receipt=has_fee)


class PermitForm(forms.Form):
    permit = forms.CharField(label="Building permit number", max_length=60)
    permit_date = DateField(label="Building permit expires")


class DiscontinuanceForm(RecordForm):
    remove_line = forms.BooleanField(label="Order a crew to remove the service line", required=False)

    class Meta(RecordForm.Meta):
        model = Discontinuance
        fields = ("ground", "request")


def _all_letters() -> Link:
    return link("Availability letters", "billing:availability-letters")


def _link(letter: AvailabilityLetter) -> Link:
    return link(str(letter), "billing:availability-letter", letter.pk)


@requires(Duty.VIEW)
def letters(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        LetterTable,
        AvailabilityLetter.objects.select_related("water_system"),
        title="Availability letters",
        filters=LetterFilter,
        actions=[link("Issue a letter", "billing:issue-availability-letter", primary=True)],
        empty="No letters have been issued.",
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    letter = get_object_or_404(AvailabilityLetter, pk=pk)
    valid = letter.is_valid(clock.today())
    actions = [Link("PDF", letter.document.pdf_url, primary=True)] if letter.document else []
    if valid:
        actions.append(link("Record a building permit", "billing:availability-permit", pk))
    facts = [
        ("Mailed to", letter.address),
        ("Where the parcel is", letter.location),
        ("Water system", letter.water_system),
        ("Building permit", letter.permit_date and f"{letter.permit}, until {long_date(letter.permit_date)}"),
        ("Issued", long_date(letter.issued_date)),
        ("Expires" if valid else "Expired", long_date(letter.expiry_date)),
    ]
    return record_page(request, title=str(letter), back=_all_letters(), facts=facts, actions=actions)


@requires(Duty.SERVE)
def issue(request: HttpRequest) -> HttpResponse:
    today = clock.today()

    def act(form: LetterForm) -> HttpResponse:
        form.instance.key = str(form.cleaned_data["once"])
        return done(request, "The letter is in the print file.", _link(issue_letter(form.instance, today)).url)

    form = LetterForm(has_fee=bool(policy_for(request).fee(LETTER_FEE, today)), **bound(request))
    return form_page(request, form, act, title="Issue an availability letter", submit="Issue it", back=_all_letters())


@requires(Duty.SERVE)
def permit(request: HttpRequest, pk: int) -> HttpResponse:
    letter = get_object_or_404(AvailabilityLetter, pk=pk)

    def act(form: PermitForm) -> HttpResponse:
        record_permit(letter, form.cleaned_data["permit"], form.cleaned_data["permit_date"], clock.today())
        return done(request, "The letter is sent again, with the permit.", _link(letter).url)

    intro = "If the permit outlasts the letter, the letter holds until the permit expires."
    form = PermitForm(**bound(request))
    return form_page(
        request, form, act, title="Record a building permit", intro=intro, submit="Save", back=_link(letter)
    )


@requires(Duty.SERVE)
def end_ready_to_serve(request: HttpRequest, pk: int) -> HttpResponse:
    service, today = get_object_or_404(Service, pk=pk), clock.today()

    def act(form: DiscontinuanceForm) -> HttpResponse:
        form.instance.service = service
        discontinue(form.instance, today, remove_line=form.cleaned_data["remove_line"])
        return done(request, "The ready-to-serve charge has ended.", service.account.get_absolute_url())

    return form_page(
        request,
        DiscontinuanceForm(**bound(request)),
        act,
        title="End the ready-to-serve charge",
        intro="The lot gives up its connection. Water there would need a new application and connection charge.",
        submit="End the charge",
        back=back_to(service.account),
        facts=[("Service", str(service)), ("Past due", dollars(standing(service.account, today).past_due))],
    )


urlpatterns = [
    path("availability-letters/", letters, name="availability-letters"),
    path("availability-letters/new/", issue, name="issue-availability-letter"),
    path("availability-letters/<int:pk>/", show, name="availability-letter"),
    path("availability-letters/<int:pk>/permit/", permit, name="availability-permit"),
    path("services/<int:pk>/end-ready-to-serve/", end_ready_to_serve, name="end-ready-to-serve"),
]
