"""Taking payments, from the counter, a file or the bank."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from django.db import transaction

from accounts.locking import lock_accounts
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.payments import Method, Payment
from core.figures import long_date
from core.hooks import Hook
from core.models.audit import AuditEntry
from core.money import ZERO
from core.refusals import Refusal


class BadPayment(Refusal):
    pass


# Each may refuse a payment that staff are about to take. Money that has already arrived is not asked.
COUNTER_CHECKS: Hook[Callable[[Payment], None]] = Hook()


def check_payment(payment: Payment, today: date) -> None:
    if payment.amount <= ZERO:
        raise BadPayment("A payment must be more than $0.00.", field="amount")
    if payment.date > today:
        raise BadPayment(f"{long_date(payment.date)} is in the future.", field="date")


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
def take_payment(payment: Payment, today: date, *, settles: LedgerEntry | None = None) -> Payment:
    """Returns the stored payment, which after a double click is the first one."""
    for check in COUNTER_CHECKS:
        check(payment)
    record_payments([payment], today, settles=settles)
    return Payment.objects.get(key=payment.key)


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
