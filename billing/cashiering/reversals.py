"""Undoing a payment: the bank returned it, it went to the wrong account, or it was keyed in error."""

from collections.abc import Callable
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.locking import lock_accounts
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.customers import Account
from billing.approvals import NeedsSecondPerson, refuse_own_account
from billing.cashiering.drawers import lock_drawer
from billing.fees import charge_fee
from billing.ledger import AlreadyReversed, first_open_day, post, reversal
from billing.models.ledger import LedgerEntry
from billing.models.payments import Method, Payment, PaymentReversal, ReturnCause, Undoing
from billing.payments import record_gifts, record_payments
from core.figures import long_date
from core.models.audit import audit
from core.refusals import Refusal
from rates.policy import Policy, Setting, words

RETURNED_FEE = "returned-payment"


def _some_of(allowed: list[str]) -> Callable[[str], tuple[str, ...]]:
    def parse(text: str) -> tuple[str, ...]:
        if not set(words(text)) <= set(allowed):
            raise ValueError(f"Choose from {', '.join(allowed)}, with commas between.")
        return words(text)

    return parse


methods = _some_of(Method.values)
FEE_METHODS = Setting("returned_fee_methods", "Ways of paying that bear the returned payment fee", methods)
FEE_CAUSES = Setting("returned_fee_causes", "Causes that bear the returned payment fee", _some_of(ReturnCause.values))


class CannotUndo(Refusal):
    pass


@transaction.atomic
def return_payment(payment: Payment, on: date, *, cause: ReturnCause, reason: str = "") -> PaymentReversal:
    """The debt comes back with its first due date, the fee is added where policy has one, and a letter says so."""
    if payment.method == Method.CASH:
        raise CannotUndo("A bank cannot return cash. If it was entered in error, void it or move it.")
    if on < payment.date:
        raise CannotUndo(f"The payment was not made until {long_date(payment.date)}.")
    _reverse(payment, on, "Returned")
    undone = _record(payment, Undoing.RETURNED, on, reason, cause=cause, fee=_charge_fee(payment, cause, on))
    send_letter(
        payment.account,
        "documents/returned_payment.html",
        {"payment": payment, "reversal": undone},
        kind="returned-payment",
        title="Your payment was returned",
        on=on,
        key=f"returned-payment:{payment.pk}",
        channel=preferred_channel(payment.account),
    )
    return undone


@transaction.atomic
def move_payment(payment: Payment, to: Account, today: date, *, reason: str, by: User) -> Payment:
    """Both accounts are put right as of the day it was paid, or as near as closed books allow."""
    if to.pk == payment.account_id:
        raise CannotUndo("The payment is on that account already.", field="account")
    for account in (payment.account, to):
        refuse_own_account(by, account)
    lock_accounts([payment.account_id, to.pk])
    on = _earliest_day(payment)
    _reverse(payment, on, "Applied in error")
    moved = Payment(key=f"moved:{payment.pk}", account=to, date=on, amount=payment.amount)
    moved.method, moved.reference, moved.payer = payment.method, payment.reference, payment.payer
    record_payments([moved], today)
    record_gifts(moved, {gift.code: gift.amount for gift in payment.gifts.all()})
    _record(payment, Undoing.MOVED, today, reason, moved_to=moved)
    return moved


@transaction.atomic
def void_payment(payment: Payment, today: date, *, reason: str, by: User) -> PaymentReversal:
    """For money that never came. Voiding lowers what a drawer should hold, so its cashier may not."""
    refuse_own_account(by, payment.account)
    lock_accounts([payment.account_id])
    if PaymentReversal.objects.filter(moved_to=payment).exists():
        raise CannotUndo("This payment was moved here from another account, so it was counted. It cannot be voided.")
    if payment.drawer_id:
        drawer = lock_drawer(payment.drawer_id)
        if drawer.cashier == by.username:
            raise NeedsSecondPerson("You took this payment, so someone else must void it.")
        if drawer.closed_at:
            raise CannotUndo("Its drawer has been counted and any difference booked. Adjust the account instead.")
    _reverse(payment, _earliest_day(payment), "Entered in error")
    return _record(payment, Undoing.VOIDED, today, reason)


def _earliest_day(payment: Payment) -> date:
    return max(payment.date, first_open_day())


def _reverse(payment: Payment, on: date, why: str) -> None:
    lock_accounts([payment.account_id])
    if earlier := PaymentReversal.objects.filter(payment=payment).first():
        raise AlreadyReversed(f"This payment was already {earlier.kind} on {long_date(earlier.date)}.")
    entries = [payment.entry, *(gift.entry for gift in payment.gifts.all())]
    post(reversal(each, on, f"{why}: {each.description}") for each in entries)


def _record(payment: Payment, kind: Undoing, on: date, reason: str, **details: object) -> PaymentReversal:
    audit(f"{kind.label} a payment of {payment}. {reason}".strip(), account_id=payment.account_id)
    return PaymentReversal.objects.create(payment=payment, kind=kind, date=on, reason=reason, **details)


def _charge_fee(payment: Payment, cause: ReturnCause, on: date) -> LedgerEntry | None:
    policy = Policy()
    if payment.method not in policy.get(FEE_METHODS, on) or cause not in policy.get(FEE_CAUSES, on):
        return None
    return charge_fee(payment.account_id, RETURNED_FEE, on, key=f"returned-payment:{payment.pk}")
