"""Refunds of credit balances, from the request to the check."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from billing import refunds
from billing.models.credits import Refund
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DollarsField, OnceField, TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import Facts, bound, done, form_page, record_page
from core.staff import signed_in


class RefundForm(forms.Form):
    once = OnceField()
    amount = DollarsField()
    payee = forms.CharField(label="Payable to", max_length=250)
    address = TextField(label="Send the check to")
    reason = TextField()


@requires(Duty.ADJUST)
def new(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()
    credit = refunds.refundable(account, today)
    initial = {"amount": credit, "payee": refunds.holders_of(account), "address": "\n".join(account.address_lines)}

    def act(form: RefundForm) -> HttpResponse:
        typed = dict(form.cleaned_data)
        key = f"form:{typed.pop('once')}"
        refund = refunds.request_refund(account, today, by=signed_in(request), key=key, **typed)
        return done(request, f"{refund}: {refund.get_status_display().lower()}.", refund.get_absolute_url())

    return form_page(
        request,
        RefundForm(initial=initial, **bound(request)),
        act,
        title="Refund a credit",
        submit="Ask for the refund",
        back=back_to(account),
        intro="" if credit else "The account has no credit to refund.",
        facts=[("Credit that can be refunded", dollars(credit))],
    )


def _facts(refund: Refund) -> Facts:
    ended = f", {long_date(refund.ended_date)}" if refund.ended_date else ""
    yield "Status", refund.get_status_display() + ended
    yield "Amount", dollars(refund.amount)
    yield "Payable to", f"{refund.payee}\n{refund.address}"
    yield "Reason", refund.reason
    yield "Asked", f"{long_date(refund.date)}, by {refund.created_by}"
    if approval := refund.approval:
        yield "Approval", Link(f"{approval.get_status_display()}. {approval.grounds}", approval.get_absolute_url())
    if refund.check_number and refund.offered_date:
        yield "Check", f"{refund.check_number}, of {long_date(refund.offered_date)}"


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    refund = get_object_or_404(Refund, pk=pk)
    actions = []
    if refund.status == Refund.Status.WAITING:
        actions.append(link("Approve or decline", "billing:decide", refund.approval_id, primary=True))
    elif refund.status in refunds.OUTSTANDING:
        if refund.check_number:
            actions.append(link(CASHED.title, "billing:refund-cashed", pk, primary=True))
        else:
            actions.append(link("Issue the check", "billing:issue-refund", pk, primary=True))
        if refunds.unclaimed_refunds(clock.today()).contains(refund):
            actions.append(link(REMIT.title, "billing:remit-refund", pk))
        actions.append(link(CANCEL.title, "billing:cancel-refund", pk))
    return record_page(request, title=str(refund), back=back_to(refund.account), facts=_facts(refund), actions=actions)


class CheckForm(forms.Form):
    check_number = forms.CharField(max_length=30)


@dataclass(frozen=True)
class Step:
    title: str
    intro: str
    # Takes the refund, the day as `on`, and the form's fields.
    do: Callable[..., Refund]
    form: type[forms.Form] = forms.Form


ISSUE = Step("Issue the check", "Write the check, and enter its number here.", refunds.issue_refund, CheckForm)
CASHED = Step("Mark it cashed", "Do this when the check shows on the bank’s statement.", refunds.mark_cashed)
CANCEL = Step("Cancel the refund", "The credit goes back on the account. Stop any check first.", refunds.cancel_refund)
REMIT = Step("Send it to the state", "Do this when it goes with the unclaimed property report.", refunds.remit_to_state)


@requires(Duty.KEEP_BOOKS)
def take_step(request: HttpRequest, pk: int, step: Step) -> HttpResponse:
    refund, today = get_object_or_404(Refund, pk=pk), clock.today()

    def act(form: forms.Form) -> HttpResponse:
        after = step.do(refund, on=today, **form.cleaned_data)
        return done(request, f"{after.get_status_display()}.", refund.get_absolute_url())

    about: dict[str, Any] = {"title": step.title, "submit": step.title, "intro": step.intro}
    back = Link(str(refund), refund.get_absolute_url())
    return form_page(request, step.form(**bound(request)), act, back=back, facts=_facts(refund), **about)


class RefundTable(tables.Table):
    date = DayColumn("Asked")
    payee = tables.Column("Payable to", linkify=True)
    account = tables.Column(linkify=True, order_by="account__number")
    address = tables.Column()
    amount = MoneyColumn()
    status = tables.Column()
    check_number = tables.Column("Check")
    offered_date = DayColumn("Payable since")

    def render_address(self, value: str) -> str:
        return ", ".join(value.splitlines())


class RefundFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "payee", "check_number")
    status = django_filters.ChoiceFilter(choices=Refund.Status.choices, empty_label="Any")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Refund.objects.select_related("account__customer")
    actions = [link("Unclaimed refunds", "billing:unclaimed-refunds")]
    return list_page(request, RefundTable, rows, title="Refunds", filters=RefundFilter, actions=actions)


@requires(Duty.VIEW_BOOKS)
def unclaimed(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        RefundTable,
        refunds.unclaimed_refunds(clock.today()).select_related("account__customer"),
        title="Unclaimed refunds",
        back=link("Refunds", "billing:refunds"),
        intro="For the state’s unclaimed property report: refunds that were never cashed, or never sent.",
        empty="No refund has been unclaimed for long enough.",
    )


urlpatterns = [
    path("accounts/<int:pk>/refund/", new, name="request-refund"),
    path("refunds/", index, name="refunds"),
    path("refunds/unclaimed/", unclaimed, name="unclaimed-refunds"),
    path("refunds/<int:pk>/", show, name="refund"),
    path("refunds/<int:pk>/issue/", take_step, {"step": ISSUE}, name="issue-refund"),
    path("refunds/<int:pk>/cashed/", take_step, {"step": CASHED}, name="refund-cashed"),
    path("refunds/<int:pk>/cancel/", take_step, {"step": CANCEL}, name="cancel-refund"),
    path("refunds/<int:pk>/remit/", take_step, {"step": REMIT}, name="remit-refund"),
]
