"""Stopping service, and a move-out's own pages."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.field_forms import MeterReadForm
from accounts.forms import ReasonForm
from accounts.landlords import agreement_at
from accounts.models.customers import Account
from billing import stopping
from billing.balances import standing
from billing.deposits import holdings
from billing.models.moves import UNFINISHED, MoveOut
from billing.move_guides import StopSections
from billing.move_out import BadMove
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.guided import OPTIONAL, Guide, guided_page
from core.menu import Link, link
from core.money import ZERO, dollars, total
from core.pages import bound, done, form_page, record_page


class AcceptForm(forms.Form):
    accept = forms.BooleanField(label="The reads are right: bill them even if the bill is high", required=False)


@requires(Duty.SERVE)
def stop_service(request: HttpRequest, pk: int) -> HttpResponse:
    account, today, guide = get_object_or_404(Account, pk=pk), clock.today(), Guide(request)
    sections = StopSections(guide, account, today)
    if not sections.services and not guide.is_bound:
        raise BadMove("This account has no service left to stop.")

    def act() -> HttpResponse:
        return _report(request, stopping.stop_service(account, sections.stop, today))

    facts = [
        ("Balance now", dollars(standing(account, today).balance)),
        ("Deposit held", dollars(total(holding.held for holding in holdings(account, today)))),
    ]
    for premises in {service.premises for service in sections.services}:
        if (agreement := agreement_at(premises)) and agreement.owner != account.customer:
            facts.append((premises.street, f"Stays on, and goes to {agreement.owner} under a landlord agreement"))
    return guided_page(
        request,
        guide,
        act,
        title="Stop service",
        submit="Stop service",
        back=back_to(account),
        intro="The closing bill follows the final read. Any deposit goes toward it, and what is left over is refunded.",
        facts=facts,
    )


@requires(Duty.VIEW)
def show_move_out(request: HttpRequest, pk: int) -> HttpResponse:
    move = get_object_or_404(MoveOut, pk=pk)
    facts: list[tuple[str, Any]] = [("Status", move.get_status_display()), ("Moving out", long_date(move.date))]
    for service in move.services.all():
        facts.append((str(service), f"Ended {long_date(service.end_date)}" if service.end_date else "Still in use"))
    for order in stopping.orders_of(move).pending():
        facts.append((f"Crew, {long_date(order.scheduled_date)}", Link(str(order), order.get_absolute_url())))
    if move.status == MoveOut.Status.SETTLED:
        facts += _settlement(move)
    actions = [link("Enter reads and go on", "billing:move-out-reads", pk, primary=True)]
    if move.status == MoveOut.Status.WAITING:
        actions.append(link("Cancel the move-out", "billing:move-out-cancel", pk))
    return record_page(
        request,
        title="Move-out",
        back=back_to(move.account),
        facts=facts,
        actions=actions if move.status in UNFINISHED else [],
        template="billing/move_out.html",
        context={"move": move},
    )


@requires(Duty.SERVE)
def give_reads(request: HttpRequest, pk: int) -> HttpResponse:
    move, guide = get_object_or_404(MoveOut, pk=pk), Guide(request)
    guide.section("Final reads", "Leave blank any that is right as it stands.")
    reads = {
        service: guide.part(MeterReadForm, service, label="Final read", prefix=f"read{service.pk}", **OPTIONAL)
        for service in move.services.all()
        if service.installations.exists()
    }
    accepting = guide.part(AcceptForm)

    def act() -> HttpResponse:
        finals = {service: form.shown for service, form in reads.items() if form.shown}
        stopping.give_final_reads(move, finals, clock.today(), accept=accepting.cleaned_data["accept"])
        return _report(request, move)

    back = Link(str(move), move.get_absolute_url())
    return guided_page(request, guide, act, title="Finish a move-out", submit="Go on", back=back, intro=move.hold)


@requires(Duty.SERVE)
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    move = get_object_or_404(MoveOut, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        stopping.cancel_move_out(move, form.cleaned_data["reason"], clock.today())
        return done(request, "The move-out is cancelled. Check the mailing address.", move.account.get_absolute_url())

    form, back = ReasonForm(**bound(request)), Link(str(move), move.get_absolute_url())
    return form_page(request, form, act, title="Cancel a move-out", submit="Cancel the move-out", back=back)


def _settlement(move: MoveOut) -> list[tuple[str, Any]]:
    account, bill, refund = move.account, move.bill, move.refund
    facts: list[tuple[str, Any]] = []
    if bill:
        facts.append(("Closing bill", Link(f"{dollars(bill.new_charges)} of new charges", bill.get_absolute_url())))
    for deposit in account.deposits.filter(released_date__gte=move.date, credited__gt=0):
        interest = f", and {dollars(deposit.interest)} of interest" if deposit.interest else ""
        facts.append(
            ("Deposit applied", Link(f"{dollars(deposit.credited or ZERO)}{interest}", deposit.get_absolute_url()))
        )
    if refund:
        status = refund.get_status_display().lower()
        facts.append(("Refund", Link(f"{dollars(refund.amount)}, {status}", refund.get_absolute_url())))
    balance = standing(account, clock.today()).balance
    return [
        *facts,
        ("Balance to follow" if balance > ZERO else "Balance", dollars(balance)),
        ("Mail goes to", account.address),
    ]


def _report(request: HttpRequest, move: MoveOut) -> HttpResponse:
    finished = move.status == MoveOut.Status.SETTLED
    message = "Service has stopped and is billed." if finished else "The move-out is entered, and not finished yet."
    return done(request, message, move.get_absolute_url())


urlpatterns = [
    path("accounts/<int:pk>/stop/", stop_service, name="stop-service"),
    path("moves/out/<int:pk>/", show_move_out, name="move-out"),
    path("moves/out/<int:pk>/reads/", give_reads, name="move-out-reads"),
    path("moves/out/<int:pk>/cancel/", cancel, name="move-out-cancel"),
]
