"""Taking payments, from the counter, a file or the bank."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from stdnum import luhn

from accounts.locking import lock_accounts
from billing.cashiering.drawers import drawer_in_use
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.payments import Gift, Method, Payment
from core.figures import long_date
from core.hooks import Hook
from core.models.audit import AuditEntry
from core.money import ZERO, Money, dollars, total
from core.refusals import Refusal
from rates.policy import Policy

CARD_NUMBER_LENGTHS = range(13, 20)


class BadPayment(Refusal):
    pass


@dataclass(frozen=True)
class StubBox:
    """A box on the stub for a gift. Its amount is debited to cash and credited to `books`, under `code`."""

    code: str
    label: str
    books: GL
    offered: Callable[[Policy, date], bool]


# By the code of each one's box.
Gifts = Mapping[str, Money]

# Each is asked for at the counter and in batch entry, and is undone with its payment.
STUB_BOXES: Hook[StubBox] = Hook()
# Each may refuse a payment that staff are about to take. Money that has already arrived is not asked.
COUNTER_CHECKS: Hook[Callable[[Payment], None]] = Hook()


def check_payment(payment: Payment, today: date) -> None:
    if payment.amount <= ZERO:
        raise BadPayment("A payment must be more than $0.00.", field="amount")
    if payment.date > today:
        raise BadPayment(f"{long_date(payment.date)} is in the future.", field="date")


def refuse_card_number(method: str, reference: str) -> None:
    digits = reference.replace(" ", "").replace("-", "")
    if method == Method.CARD and digits.isdecimal() and len(digits) in CARD_NUMBER_LENGTHS and luhn.is_valid(digits):
        raise BadPayment(
            "That looks like a card number, which is never stored. Enter the terminal’s approval code.",
            field="reference",
        )


def left_for_account(received: Money, gifts: Gifts) -> Money:
    given = total(gifts.values())
    if given and given >= received:
        raise BadPayment(
            f"Enter the whole amount received, with the gift of {dollars(given)} in it. Some must go to the account.",
            field="amount",
        )
    return received - given


@transaction.atomic
def record_payments(payments: Iterable[Payment], today: date, *, settles: LedgerEntry | None = None) -> list[Payment]:
    """Post unsaved payments, and return those that were new. `settles` names the charge that they are for."""
    by_key = {payment.key: payment for payment in payments}
    for payment in by_key.values():
        check_payment(payment, today)
    lock_accounts(payment.account_id for payment in by_key.values())
    known = set(Payment.objects.filter(key__in=by_key).values_list("key", flat=True))
    fresh = [payment for key, payment in by_key.items() if key not in known]
    for payment, posted in zip(fresh, post(_entry(payment, settles) for payment in fresh), strict=True):
        payment.entry = posted
    Payment.objects.bulk_create(fresh)
    _audit(fresh)
    return fresh


@transaction.atomic
def take_payment(
    payment: Payment, today: date, *, settles: LedgerEntry | None = None, gifts: Gifts | None = None
) -> Payment:
    """Take a payment into the acting cashier's drawer. After a double click it returns the first one."""
    gifts = gifts or {}
    lock_accounts([payment.account_id])
    if first := Payment.objects.filter(key=payment.key).first():
        return first
    refuse_card_number(payment.method, payment.reference)
    _check_change(payment, payment.amount + total(gifts.values()))
    for check in COUNTER_CHECKS:
        check(payment)
    payment.drawer = drawer_in_use(today)
    record_payments([payment], today, settles=settles)
    record_gifts(payment, gifts)
    return payment


def record_gifts(payment: Payment, gifts: Gifts) -> None:
    """Post what came with a payment that has just been recorded."""
    boxes = {box.code: box for box in STUB_BOXES}
    for code, amount in gifts.items():
        box = boxes[code]
        given = entry(
            debit=GL.CASH,
            credit=box.books,
            amount=amount,
            kind=EntryKind.DONATION,
            code=code,
            description=box.label,
            date=payment.date,
            account_id=payment.account_id,
        )
        for posted in post([given]):
            Gift.objects.create(payment=payment, code=code, label=box.label, amount=amount, entry=posted)


def _check_change(payment: Payment, received: Money) -> None:
    if payment.tendered is None:
        return
    if payment.method != Method.CASH:
        raise BadPayment("Change is given only on cash.", field="tendered")
    if payment.tendered < received:
        raise BadPayment(f"That is less than the {dollars(received)} being paid.", field="tendered")


def _entry(payment: Payment, settles: LedgerEntry | None) -> LedgerEntry:
    method = Method(payment.method)
    tender = "" if method == Method.UNSTATED else method.label if method == Method.ACH else method.label.lower()
    return entry(
        debit=GL.CASH,
        credit=GL.RECEIVABLE,
        amount=payment.amount,
        kind=EntryKind.PAYMENT,
        description=f"Payment{' by ' if tender else ''}{tender} {payment.reference}".strip(),
        date=payment.date,
        account_id=payment.account_id,
        settles=settles,
    )


def _audit(payments: Sequence[Payment]) -> None:
    AuditEntry.objects.bulk_create(
        AuditEntry(action=f"Recorded a payment of {payment}", account_id=payment.account_id) for payment in payments
    )
