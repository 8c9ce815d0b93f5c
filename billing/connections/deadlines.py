"""The daily job's part: invoices that lapse, orders that can now be placed, and days that run out."""

from collections.abc import Callable
from datetime import date, timedelta

from accounts.models.documents import Document
from billing.connections.ending import end_connection
from billing.connections.late_comers import issue_rebates
from billing.connections.ordering import order_when_ready
from billing.connections.progress import ask_staff, at_stage, attempt, letter_key, move_on, write
from billing.connections.queue import join_queue, lock_queue
from billing.connections.terms import REMINDER_DAYS
from billing.invoices import void_invoice
from billing.models.connections import OPEN, Connection, Kind, Stage
from billing.models.moves import Application
from core.figures import long_date
from rates.policy import Policy

Step = Callable[[Connection, date], None]


def advance_connections(today: date) -> int:
    """Returns how many applications it moved on."""
    policy, moved = Policy(), 0
    for connection in Connection.objects.filter(stage__in=OPEN).select_related("application", "invoice", "service"):
        before = connection.stage, connection.order_id
        if step := _step_due(connection, today):
            attempt(connection, step, today)
        if connection.stage == Stage.PAID:
            _chase(connection, policy, today)
        moved += before != (connection.stage, connection.order_id)
    return moved


def _step_due(connection: Connection, today: date) -> Step | None:
    application, service, invoice = connection.application, connection.service, connection.invoice
    if application and application.status in (Application.Status.WITHDRAWN, Application.Status.DENIED):
        return _end_with_application
    if service and service.end_date:
        return _end_with_service
    # A sold lot's meter is owed whether the buyer wants it or not.
    if connection.stage == Stage.INVOICED and invoice and invoice.due_date < today:
        return None if connection.kind == Kind.SOLD_LOT else _lapse
    if connection.stage == Stage.PAID and connection.last_date and connection.last_date < today:
        return _expire
    return order_when_ready if connection.stage == Stage.PAID else None


def _end_with_application(connection: Connection, today: date) -> None:
    end_connection(connection, "The application for service was ended.", today, forfeit=True)


def _end_with_service(connection: Connection, today: date) -> None:
    end_connection(connection, "The applicant's service has ended.", today, forfeit=True)


def _lapse(connection: Connection, today: date) -> None:
    """Work that was never done is no debt, so its invoice draws no late fee and no notice."""
    moratorium = lock_queue(connection.water_system)
    at_stage(connection, *OPEN)
    if connection.stage != Stage.INVOICED or not (invoice := connection.invoice):
        return
    reason = f"Payment was not received by {long_date(invoice.due_date)}."
    write(connection, "lapsed", "Your invoice for a water connection is void", today, invoice=invoice)
    if connection.offered_date:
        end_connection(connection, reason, today)
        return
    void_invoice(invoice, today, reason)
    connection.refresh_from_db()
    if moratorium and connection.application_id:
        join_queue(connection, moratorium, today)


def _expire(connection: Connection, today: date) -> None:
    at_stage(connection, Stage.PAID)
    move_on(connection, Stage.EXPIRED)
    issue_rebates(connection, today)
    write(connection, "expired", "The time to connect to water has run out", today)
    detail = "It can no longer be refunded. Ask whether they will pay the monthly fee to reserve it, or give it up."
    ask_staff(connection, "expired", "A paid connection was not made in time", detail, today)


def _chase(connection: Connection, policy: Policy, today: date) -> None:
    if (due := connection.install_date) and due < today:
        ask_staff(connection, f"overdue:{due}", "A connection is overdue", f"It was due by {long_date(due)}.", today)
    warning = policy.optional(REMINDER_DAYS, today) if connection.last_date else None
    near = warning and connection.last_date and connection.last_date - timedelta(warning) <= today
    if near and not Document.objects.filter(key=letter_key(connection, "reminder")).exists():
        attempt(connection, _remind, today)


def _remind(connection: Connection, today: date) -> None:
    write(connection, "reminder", "Your water connection: time to choose", today)
