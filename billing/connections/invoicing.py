"""Turning a quote into an invoice, and following what becomes of that invoice."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from django.db import transaction

from billing.connections import terms
from billing.connections.late_comers import issue_rebates
from billing.connections.ordering import call_off, order_when_ready
from billing.connections.progress import KEY, ask_staff, at_stage, attempt, move_on
from billing.connections.quoting import cost_codes, promises, quote
from billing.invoices import raise_invoice, send_invoice
from billing.models.connections import Connection, QuotedCost, Stage
from billing.models.invoices import Invoice
from billing.models.ledger import EntryKind, LedgerEntry
from billing.refunds import holders_of
from core.figures import long_date
from core.money import Money
from core.periods import add_months
from rates.policy import MissingFigure, Policy


@transaction.atomic
def enter_costs(connection: Connection, costs: Mapping[str, tuple[Money, str] | None], today: date) -> None:
    """For each fee's code: its amount and what that rests on, or None to take it off the quote."""
    at_stage(connection, Stage.QUEUED, Stage.QUOTING)
    allowed = cost_codes(connection, Policy(), today)
    for code, given in costs.items():
        if code not in allowed:
            raise terms.BadConnection(f"This quote has no place for a {code} fee.")
        cost = connection.costs.filter(code=code).first() or QuotedCost(connection=connection, code=code)
        if given:
            cost.amount, cost.basis = given
            cost.save()
        elif cost.pk:
            cost.delete()


@transaction.atomic
def invoice_connection(connection: Connection, today: date) -> Invoice:
    at_stage(connection, Stage.QUOTING)
    policy = Policy()
    quoted = quote(connection, policy, today)
    if quoted.missing:
        raise MissingFigure(" ".join(quoted.missing))
    notes, due_date = [*quoted.notes, *promises(connection, policy, today)], None
    if connection.offered_date:
        due_date = today + timedelta(policy.get(terms.OFFER_DAYS, today))
        offer = (
            f"A connection has come free, and yours is next in the queue. If we have not received payment by "
            f"{long_date(due_date)}, this invoice is void, the connection is offered to the next applicant, and you "
            "would have to apply again."
        )
        notes.insert(0, offer)
    keys = f"{KEY}{connection.pk}:"
    key = f"{keys}{Invoice.objects.filter(key__startswith=keys).count()}"
    invoice = connection.invoice = raise_invoice(
        connection.account, str(connection), quoted.items, today, key=key, due_date=due_date, note="\n".join(notes)
    )
    move_on(connection, Stage.INVOICED)
    send_invoice(invoice, today)
    # A credit on the account may have paid it already.
    follow_invoice(invoice, today)
    connection.refresh_from_db()
    return invoice


def follow_invoice(invoice: Invoice, today: date) -> None:
    """Bring a connection into line with its invoice, which was just paid, reopened or voided."""
    if not invoice.key.startswith(KEY) or not (connection := Connection.objects.filter(invoice=invoice).first()):
        return
    if connection.stage in (Stage.RESERVED, Stage.CONNECTED):
        _follow_after_start(connection, invoice, today)
    elif connection.stage == Stage.INVOICED and invoice.is_paid:
        _mark_paid(connection, invoice.paid_date or today)
        attempt(connection, order_when_ready, today)
    elif connection.stage != Stage.ENDED and not invoice.is_paid:
        _mark_unpaid(connection, invoice, today)


def follow_voiding(entries: Sequence[LedgerEntry]) -> None:
    for each in entries:
        if each.kind == EntryKind.INVOICE and each.reverses_id:
            for invoice in Invoice.objects.filter(entry=each.reverses_id):
                follow_invoice(invoice, each.date)


def _mark_paid(connection: Connection, day: date) -> None:
    policy = Policy()
    connection.paid_date, connection.holders = day, holders_of(connection.account)
    if connection.application_id and (months := policy.optional(terms.CONNECT_MONTHS, day)):
        connection.last_date = add_months(day, months)
    if not connection.arrangement and (days := policy.optional(terms.INSTALL_DAYS, day)):
        connection.install_date = day + timedelta(days)
    move_on(connection, Stage.PAID)


def _mark_unpaid(connection: Connection, invoice: Invoice, today: date) -> None:
    call_off(connection, f"Invoice {invoice.pk} is {'void' if invoice.void_date else 'unpaid again'}.", today)
    connection.paid_date, connection.holders, connection.last_date = None, "", None
    if not connection.arrangement:
        connection.install_date = None
    if invoice.void_date:
        connection.invoice = None
    move_on(connection, Stage.QUOTING if invoice.void_date else Stage.INVOICED)
    _question_rebates(connection, invoice, today)


def _follow_after_start(connection: Connection, invoice: Invoice, today: date) -> None:
    """The service runs on, and an invoice that is unpaid again is a debt like any other."""
    if invoice.is_paid:
        attempt(connection, issue_rebates, today)
    else:
        _question_rebates(connection, invoice, today)


def _question_rebates(connection: Connection, invoice: Invoice, today: date) -> None:
    if invoice.void_date and invoice.rebates.exists():
        detail = f"Invoice {invoice.pk} was voided after its late-comer charge had been rebated. Invoice that again."
        ask_staff(connection, f"rebated:{invoice.pk}", "Rebates were paid from a voided invoice", detail, today)
