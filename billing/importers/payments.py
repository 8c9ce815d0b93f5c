"""Payments from a lockbox, a card processor or another office."""

import hashlib
from datetime import date
from functools import cached_property

from accounts.importers.lookup import ACCOUNT, find_numbered
from accounts.locking import lock_accounts
from accounts.models.customers import Account
from billing.balances import held_in
from billing.chart import GL
from billing.ledger import first_open_day
from billing.models.ledger import LedgerEntry
from billing.models.payments import Method, Payment
from billing.payments import BadPayment, check_payment, record_payments
from core.imports.importer import Importer
from core.money import ZERO, total
from core.tables import Column, Row, cells

DATE = Column(
    "date",
    cells.day,
    required=True,
    synonyms=("payment date", "date paid", "paid date", "paid on", "date received", "received", "transaction date"),
    help="The day on which it was received.",
)
AMOUNT = Column(
    "amount",
    cells.amount,
    required=True,
    synonyms=("payment", "payment amount", "amount paid", "paid", "amt", "amount received", "transaction amount"),
)
METHOD = Column(
    "method",
    cells.choice(
        {method.value: method for method in Method if method != Method.UNSTATED},
        **dict.fromkeys(("cheque", "chk", "ck", "personal_check"), Method.CHECK),
        **dict.fromkeys(("credit_card", "debit_card", "cc", "visa", "mastercard"), Method.CARD),
        **dict.fromkeys(("eft", "echeck", "bank_draft"), Method.ACH),
        mo=Method.MONEY_ORDER,
    ),
    synonyms=("payment method", "payment type", "tender", "tender type", "paid by"),
    help="Cash, check, money order, cashier's check, card or ACH.",
)
REFERENCE = Column(
    "reference",
    cells.identifier(60),
    synonyms=("ref", "ref number", "reference number", "check number", "receipt number", "confirmation number"),
    help="A check or receipt number. It tells two equal payments apart.",
)

_TOTAL = "Payments"


class PaymentsImporter(Importer):
    kind = "payments"
    title = "Payments"
    description = "Payments from a lockbox, a card processor or another office. Sending a file twice pays once."
    columns = (ACCOUNT, DATE, AMOUNT, METHOD, REFERENCE)
    in_ledger = ZERO

    def load(self, rows: list[Row]) -> None:
        payments = {
            row: self._payment(row, account) for row, account in find_numbered(rows, ACCOUNT, Account.objects.all())
        }
        lock_accounts(payment.account_id for payment in payments.values())
        known = _known_keys(list(payments.values()))
        fresh = []
        for row, payment in payments.items():
            if payment.key in known:
                self.tally.skip(row)
            elif self._is_sound(row, payment):
                known.add(payment.key)
                fresh.append(payment)
        recorded = record_payments(fresh, self.today)
        self.tally.total(_TOTAL, total(payment.amount for payment in fresh))
        self.in_ledger += held_in(LedgerEntry.objects.filter(pk__in=[each.entry_id for each in recorded]), GL.CASH)

    def finish(self) -> None:
        self.tally.tie(_TOTAL, "Posted to cash in the ledger", self.in_ledger)

    @cached_property
    def _first_open_day(self) -> date:
        return first_open_day()

    def _payment(self, row: Row, account: Account) -> Payment:
        """Its key is what the row says. Equal rows with no reference are numbered, so that each of them pays."""
        payment = Payment(
            account=account,
            date=row[DATE],
            amount=row[AMOUNT],
            method=row.get(METHOD) or Method.UNSTATED,
            reference=row.get(REFERENCE) or "",
        )
        identity = _identity(payment)
        times = self.tally.occurrence(identity)
        if times > 1:
            outcome = (
                "the same reference, so it is paid once" if payment.reference else "no reference, so both are paid"
            )
            self.tally.warn(row, f"Account {account.number} has an equal payment above, with {outcome}.")
        payment.key = identity if payment.reference else f"{identity}:{times}"
        return payment

    def _is_sound(self, row: Row, payment: Payment) -> bool:
        try:
            check_payment(payment, self.today)
        except BadPayment as refusal:
            row.refuse(refusal.field, str(refusal))
        if payment.date < self._first_open_day:
            row.refuse(DATE, f"The books for {payment.date:%B %Y} are closed.")
        return not row.problems


def _identity(payment: Payment) -> str:
    # A reference is the same one after a spreadsheet has stripped its zeros.
    mark = f"#{payment.reference.casefold().lstrip('0')}" if payment.reference else payment.method
    digest = hashlib.sha256(f"{payment.date} {payment.amount.amount:.2f} {mark}".encode()).hexdigest()
    return f"file:{payment.account_id}:{digest[:32]}"


def _known_keys(payments: list[Payment]) -> set[str]:
    """A check that was keyed in at the counter is known too, by its number."""
    accounts, days = {each.account_id for each in payments}, {each.date for each in payments}
    stored = Payment.objects.filter(account__in=accounts, date__in=days)
    return {_identity(each) if each.reference else each.key for each in stored}
