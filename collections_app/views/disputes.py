"""Disputes: raising one, the conference, the hearing and the decision."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.documents import Document
from billing.models.bills import Bill
from collections_app.cases import Case
from collections_app.desk import case_or_404, money_facts
from collections_app.models.notices import Notice
from collections_app.models.protections import Dispute
from collections_app.protections import disputes
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, DollarsField, OnceField, TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import ZERO, dollars
from core.pages import bound, done, form_page, record_page
from core.staff import signed_in

Form = TypeVar("Form", bound=forms.Form)


class DisputeForm(forms.Form):
    once = OnceField()
    bill = forms.ModelChoiceField(Bill.objects.none(), required=False, empty_label="No bill in particular")
    notice = forms.ModelChoiceField(Notice.objects.none(), required=False, empty_label="No notice in particular")
    amount = DollarsField(least=ZERO.amount, label="Amount disputed", help_text="Enter 0 if it is not about money.")
    complaint = TextField(label="What the customer says")

    def __init__(self, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        fields: dict[str, Any] = self.fields
        fields["bill"].queryset = case.account.bills.standing().order_by("-id")
        fields["bill"].label_from_instance = lambda bill: f"{long_date(bill.date)}, {dollars(bill.new_charges)}"
        fields["notice"].queryset = case.account.notices.standing()


class ConferenceForm(forms.Form):
    held = DateField(label="Held on")
    note = TextField(label="What was said")


class HearingForm(forms.Form):
    received = DateField(label="Written request received on")
    hearing = DateField(required=False, label="Day of the hearing", help_text="The customer is told of it by letter.")


class DecisionForm(forms.Form):
    outcome = forms.ChoiceField(choices=Dispute.Outcome.choices, widget=forms.RadioSelect)
    credit = DollarsField(
        required=False, label="Amount to credit", help_text="Leave it blank if you will rebill instead."
    )
    decision = TextField(label="Reasons", help_text="The customer's letter quotes this.")


class DisputeTable(tables.Table):
    date = DayColumn("Raised", linkify=True)
    account = tables.Column(linkify=True)
    amount = MoneyColumn()
    requested_date = DayColumn("Hearing asked for")
    hearing_date = DayColumn("Hearing")
    outcome = tables.Column(default="Open")


class DisputeFilters(django_filters.FilterSet):
    search = SearchFilter("account__number", "account__customer__name", "complaint")
    outcome = django_filters.ChoiceFilter(choices=Dispute.Outcome.choices, empty_label="Any")


@requires(Duty.VIEW)
def list_disputes(request: HttpRequest) -> HttpResponseBase:
    rows = Dispute.objects.select_related("account__customer").order_by("outcome", "-id")
    empty = "No disputes. One is raised from the account's Collections menu."
    return list_page(request, DisputeTable, rows, title="Disputes", filters=DisputeFilters, empty=empty)


@requires(Duty.COLLECT)
def raise_dispute(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def act(form: DisputeForm) -> HttpResponse:
        given = dict(form.cleaned_data)
        dispute = disputes.open_dispute(Dispute(key=str(given.pop("once")), account=case.account, **given), case.today)
        return done(
            request, "The dispute is recorded. Service stays on until it is decided.", dispute.get_absolute_url()
        )

    return form_page(
        request,
        DisputeForm(case, initial={"notice": case.notices[-1] if case.notices else None}, **bound(request)),
        act,
        title="Record a dispute",
        intro="Until it is decided nothing is disconnected, and the amount draws no late fee or notice.",
        submit="Record the dispute",
        back=back_to(case.account),
        facts=money_facts(case),
    )


@requires(Duty.VIEW)
def show_dispute(request: HttpRequest, pk: int) -> HttpResponse:
    dispute = get_object_or_404(Dispute, pk=pk)
    steps = [
        link("Informal conference", "collections:conference", pk),
        link("Hearing", "collections:hearing", pk),
        link("Decide", "collections:decide", pk, primary=True),
    ]
    letters = Document.objects.filter(key=disputes.decision_key(dispute))
    actions = [Link("The written decision", each.pdf_url) for each in letters] or steps
    return record_page(
        request, title=str(dispute), back=back_to(dispute.account), facts=_facts(dispute), actions=actions
    )


@requires(Duty.COLLECT)
def conference(request: HttpRequest, pk: int) -> HttpResponse:
    dispute, today = get_object_or_404(Dispute, pk=pk), clock.today()
    form = ConferenceForm(
        initial={"held": dispute.conference_date or today, "note": dispute.conference_note}, **bound(request)
    )
    return _step(
        request,
        dispute,
        form,
        lambda given: disputes.record_conference(dispute, given["held"], given["note"], today),
        "Record the informal conference",
    )


@requires(Duty.COLLECT)
def hearing(request: HttpRequest, pk: int) -> HttpResponse:
    dispute, today = get_object_or_404(Dispute, pk=pk), clock.today()
    form = HearingForm(
        initial={"received": dispute.requested_date or today, "hearing": dispute.hearing_date}, **bound(request)
    )
    return _step(
        request,
        dispute,
        form,
        lambda given: disputes.request_hearing(dispute, given["received"], given["hearing"], today),
        "Record the hearing",
    )


@requires(Duty.APPROVE)
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    dispute = get_object_or_404(Dispute, pk=pk)

    def act(given: dict[str, Any]) -> None:
        by, credit = signed_in(request), given["credit"] or ZERO
        disputes.decide_dispute(dispute, given["outcome"], given["decision"], clock.today(), by=by, credit=credit)

    return _step(request, dispute, DecisionForm(**bound(request)), act, "Record the decision")


def _step(
    request: HttpRequest, dispute: Dispute, form: Form, record: Callable[[dict[str, Any]], None], title: str
) -> HttpResponse:
    def act(form: Form) -> HttpResponse:
        record(form.cleaned_data)
        return done(request, "It is recorded.", dispute.get_absolute_url())

    back = Link(str(dispute), dispute.get_absolute_url())
    return form_page(request, form, act, title=title, submit=title, back=back, facts=_facts(dispute))


def _facts(dispute: Dispute) -> Iterator[tuple[str, object]]:
    yield "The customer says", dispute.complaint
    yield "Amount", dollars(dispute.amount)
    if dispute.bill:
        yield "Bill", Link(long_date(dispute.bill.date), dispute.bill.get_absolute_url())
    if dispute.notice:
        yield "Notice", Link(str(dispute.notice), dispute.notice.get_absolute_url())
    if dispute.conference_date:
        yield "Informal conference", f"{long_date(dispute.conference_date)}. {dispute.conference_note}"
    days = {
        "Last day to ask for a hearing": dispute.request_by_date,
        "Hearing asked for": dispute.requested_date,
        "Hearing": dispute.hearing_date,
    }
    yield from ((name, long_date(day)) for name, day in days.items() if day)
    if dispute.decided_date:
        yield (
            "Decided",
            f"{dispute.get_outcome_display()}, by {dispute.decided_by} on {long_date(dispute.decided_date)}",
        )
        yield "Reasons", dispute.decision
    if dispute.credit:
        yield "Credit", f"{dollars(-dispute.credit.amount)}: {dispute.credit.status.lower()}"


urlpatterns = [
    path("disputes/", list_disputes, name="disputes"),
    path("accounts/<int:pk>/dispute/", raise_dispute, name="raise-dispute"),
    path("disputes/<int:pk>/", show_dispute, name="dispute"),
    path("disputes/<int:pk>/conference/", conference, name="conference"),
    path("disputes/<int:pk>/hearing/", hearing, name="hearing"),
    path("disputes/<int:pk>/decide/", decide, name="decide"),
]
