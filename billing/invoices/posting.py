"""Raising and voiding invoices, and knowing when they are paid.

An invoice is one charge on the account, so that it ages, prints and is paid as one. That charge goes through
a clearing account, from which each line goes on to its own general-ledger account and fund.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from accounts.locking import lock
from accounts.models.customers import Account
from billing.aging import Standing
from billing.balances import standings
from billing.chart import GL
from billing.ledger import entry, post, reversal
from billing.models.invoices import Invoice, InvoiceLine
from billing.models.ledger import EntryKind, LedgerEntry
from core.hooks import Hook
from core.money import ZERO, Money, total, usd
from core.refusals import Refusal
from rates.policy import Policy, Setting, whole

DUE_DAYS = Setting("invoice_due_days", "Days to pay a one-off invoice", whole)


class BadInvoice(Refusal):
    pass


@dataclass(frozen=True)
class Item:
    """A line to invoice. A negative price is a credit against the other lines."""

    description: str
    unit_price: Money | Decimal
    books: GL = GL.FEE_REVENUE
    # "electric" or a water system's code. Blank follows the account's services.
    fund: str = ""
    quantity: Decimal = Decimal(1)
    unit: str = ""
    citation: str = ""
    # The fee's code, if it is on the fee schedule.
    code: str = ""

    @property
    def price(self) -> Decimal:
        return self.unit_price.amount if isinstance(self.unit_price, Money) else self.unit_price

    @property
    def amount(self) -> Money:
        return usd(self.quantity * self.price)

    def as_line(self, **links: object) -> InvoiceLine:
        return InvoiceLine(
            description=self.description[:200],
            quantity=self.quantity,
            unit=self.unit,
            unit_price=self.price,
            amount=self.amount,
            citation=self.citation,
            **links,
        )


# Called with the invoice and the day, in the transaction that paid it or that took its payment back.
PAID: Hook[Callable[[Invoice, date], None]] = Hook()
UNPAID_AGAIN: Hook[Callable[[Invoice, date], None]] = Hook()


@transaction.atomic
def raise_invoice(
    account: Account,
    title: str,
    items: Sequence[Item],
    on: date,
    *,
    key: str,
    due_date: date | None = None,
    note: str = "",
) -> Invoice:
    """The account needs no service. A credit that it already has may pay the invoice before this returns."""
    lock(account)
    if first := Invoice.objects.filter(key=key).first():
        return first
    amount = total(item.amount for item in items)
    if amount <= ZERO:
        raise BadInvoice("An invoice must come to more than $0.00.")
    due_date = due_date or on + timedelta(Policy().get(DUE_DAYS, on))
    if due_date < on:
        raise BadInvoice("An invoice cannot fall due before its own date.", field="due_date")
    entries = [_line_entry(account, item, on) for item in items]
    charge = entry(
        debit=GL.RECEIVABLE,
        credit=GL.INVOICED,
        amount=amount,
        kind=EntryKind.INVOICE,
        description=f"Invoice: {title}",
        date=on,
        due_date=due_date,
        account=account,
    )
    post([*entries, charge])
    invoice = Invoice.objects.create(
        key=key,
        account=account,
        title=title[:120],
        note=note,
        date=on,
        due_date=due_date,
        total=amount,
        addressee="\n".join([*(holder.name for holder in account.holders), *account.address_lines]),
        entry=charge,
    )
    InvoiceLine.objects.bulk_create(
        item.as_line(invoice=invoice, entry=each if item.amount else None)
        for item, each in zip(items, entries, strict=True)
    )
    _review([invoice], on)
    return invoice


@transaction.atomic
def void_invoice(invoice: Invoice, on: date, reason: str) -> Invoice:
    """Whatever was paid on it stays on the account as a credit."""
    lock(invoice.account)
    invoice = Invoice.objects.get(pk=invoice.pk)
    if invoice.void_date:
        raise BadInvoice("This invoice is already void.")
    invoice.void_date, invoice.void_reason = on, reason
    invoice.save()
    entries = [invoice.entry, *(line.entry for line in invoice.lines.select_related("entry") if line.entry)]
    post(reversal(each, on, f"Voided: {each.description}") for each in entries)
    return invoice


def unpaid(invoice: Invoice, on: date) -> Money:
    if invoice.paid_date:
        return ZERO
    return _unpaid(invoice, standings([invoice.account_id], on, counting_later=True)[invoice.account_id])


def follow_payments(entries: Sequence[LedgerEntry]) -> None:
    """Mark the invoices that these entries paid. Only taking a credit back can reopen a paid one."""
    credited = {each.account_id for each in entries if each.credit_id == GL.RECEIVABLE}
    taken_back = {each.account_id for each in entries if each.debit_id == GL.RECEIVABLE and each.reverses_id}
    if credited or taken_back:
        touched = Q(account__in=credited, paid_date=None) | Q(account__in=taken_back)
        _review(list(Invoice.objects.filter(touched, void_date=None)), max(each.date for each in entries))


def _review(invoices: Sequence[Invoice], on: date) -> None:
    found = standings({invoice.account_id for invoice in invoices}, on, counting_later=True)
    for invoice in invoices:
        paid = not _unpaid(invoice, found[invoice.account_id])
        if paid != invoice.is_paid:
            invoice.paid_date = max(on, invoice.date) if paid else None
            invoice.save(update_fields=["paid_date"])
            for react in PAID if paid else UNPAID_AGAIN:
                react(invoice, on)


def _unpaid(invoice: Invoice, standing: Standing) -> Money:
    return total(debt.unpaid for debt in standing.debts if debt.entry_id == invoice.entry_id)


def _line_entry(account: Account, item: Item, on: date) -> LedgerEntry:
    return entry(
        debit=GL.INVOICED,
        credit=item.books,
        amount=item.amount,
        kind=EntryKind.INVOICE,
        code=item.code,
        description=item.description,
        date=on,
        fund=item.fund,
        account=account,
    )
