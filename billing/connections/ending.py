"""Ending an application that does not go ahead, and refunding its payer."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from billing.applications import withdraw_application
from billing.connections.ordering import call_off
from billing.connections.progress import KEY, at_stage, move_on
from billing.connections.queue import lock_queue, make_offers
from billing.connections.terms import BadConnection
from billing.invoices import unpaid, void_invoice
from billing.models.connections import OPEN, Connection, Stage
from billing.models.moves import Application
from billing.models.payments import Payment
from billing.refunds import holders_of, refundable, request_refund
from core.figures import long_date
from core.money import ZERO, Money


def why_no_refund(connection: Connection, today: date) -> str:
    if connection.stage == Stage.RESERVED:
        return "The connection was reserved, so its fees are not refunded."
    if connection.last_date and today > connection.last_date:
        return f"The last day for a refund was {long_date(connection.last_date)}."
    return ""


def paid_so_far(connection: Connection, today: date) -> Money:
    invoice = connection.invoice
    return invoice.total - unpaid(invoice, today) if invoice and not invoice.void_date else ZERO


def original_payer(connection: Connection) -> str:
    """Whoever the payments name, if they all name the same one. Otherwise the account's holders at the time."""
    since = connection.invoice.date if connection.invoice else date.max
    payments = Payment.objects.standing().filter(account=connection.account, date__gte=since)
    named = set(payments.filter(date__lte=connection.paid_date or date.max).values_list("payer", flat=True))
    return (named.pop() if len(named) == 1 else "") or connection.holders or holders_of(connection.account)


@transaction.atomic
def end_connection(
    connection: Connection, reason: str, today: date, *, by: User | None = None, forfeit: bool = False
) -> None:
    """What was paid goes back to whoever paid it. If it is too late for that, only `forfeit` ends it."""
    capacity = lock_queue(connection.water_system)
    at_stage(connection, *OPEN)
    kept = why_no_refund(connection, today)
    if kept and not forfeit:
        raise BadConnection(kept)
    if connection.stage == Stage.RESERVED and connection.service and not connection.service.end_date:
        raise BadConnection("Stop its service on the account page. That ends the reservation and its monthly fee.")
    call_off(connection, reason, today)
    connection.closed_date, connection.outcome = today, f"{reason} {kept}".strip()
    move_on(connection, Stage.ENDED)
    if not kept:
        _refund(connection, reason, today, by)
    if (application := connection.application) and application.status == Application.Status.WAITING:
        withdraw_application(application, reason, today)
    if capacity and connection.offered_date:
        capacity.available += 1
        capacity.save()
        make_offers(capacity, today)


def _refund(connection: Connection, reason: str, today: date, by: User | None) -> None:
    if connection.invoice is None or connection.invoice.void_date:
        return
    account, paid = connection.account, paid_so_far(connection, today)
    void_invoice(connection.invoice, today, reason)
    if amount := min(paid, refundable(account, today)):
        connection.refund = request_refund(
            account,
            today,
            reason=f"{connection} did not go ahead. {reason}",
            by=by,
            key=f"{KEY}{connection.pk}",
            amount=amount,
            payee=original_payer(connection),
        )
        connection.save(update_fields=["refund"])
