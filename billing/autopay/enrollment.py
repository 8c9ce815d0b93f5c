"""Joining and leaving Auto Pay."""

import re
from collections.abc import Callable, Iterable
from datetime import date

from django.db import transaction
from stdnum.us import rtn

from accounts.locking import lock
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.customers import Account
from billing.models.autopay import AutoPay, Means
from billing.models.payments import Method
from billing.payments import refuse_card_number
from core.hooks import Hook
from core.refusals import Refusal

# The first two digits of a bank's routing number. Zeros pass the check digit, but name no bank.
_FEDERAL_RESERVE_PREFIXES = frozenset((*range(1, 13), *range(21, 33), *range(61, 73)))


class CannotEnroll(Refusal):
    pass


# Each gives its reasons, a sentence each, why an account may not join.
ENROLLMENT_BARS: Hook[Callable[[Account, date], Iterable[str]]] = Hook()


def routing_number(text: str) -> str:
    digits = re.sub(r"[\s-]", "", text)
    if not re.fullmatch("[0-9]{9}", digits):
        raise ValueError("A routing number has nine digits.")
    if not rtn.is_valid(digits) or int(digits[:2]) not in _FEDERAL_RESERVE_PREFIXES:
        raise ValueError("That is not a bank’s routing number. Check it for a slip.")
    return digits


def bank_account_number(text: str) -> str:
    number = re.sub(r"\s", "", text).upper()
    if not re.fullmatch("[0-9A-Z-]{4,17}", number) or not re.search("[1-9]", number):
        raise ValueError("A bank account’s number has 4 to 17 digits, letters or hyphens.")
    return number


def enrollment_of(account: Account) -> AutoPay | None:
    """Its secrets are left unread until they are used."""
    return account.auto_pays.filter(end_date=None).defer(*AutoPay.secret_fields).first()


@transaction.atomic
def enroll(auto_pay: AutoPay, today: date) -> AutoPay:
    """Save an authorization in place of any earlier one, and send the customer its terms."""
    account = auto_pay.account
    lock(account)
    if reasons := [reason for bar in ENROLLMENT_BARS for reason in bar(account, today)]:
        raise CannotEnroll(" ".join(reasons))
    if auto_pay.means == Means.BANK:
        set_bank_details(auto_pay, auto_pay.routing, auto_pay.bank_account)
    refuse_card_number(Method.CARD, auto_pay.processor_reference)
    earlier = account.auto_pays.filter(end_date=None).first()
    if earlier and _terms(earlier) == _terms(auto_pay):
        return earlier
    # A bill that fell due under the earlier one is still to be drafted.
    auto_pay.start_date = earlier.start_date if earlier else today
    if earlier:
        _end(earlier, today, "Replaced by new details")
    auto_pay.save()
    _write(auto_pay, "started", "Your Auto Pay is set up", today)
    return auto_pay


@transaction.atomic
def end_enrollment(account: Account, on: date, reason: str) -> AutoPay | None:
    """Stop drafting, and tell the customer. A draft that has gone to the bank stands."""
    lock(account)
    if auto_pay := enrollment_of(account):
        _end(auto_pay, on, reason)
        _write(auto_pay, "ended", "Your Auto Pay has stopped", on)
    return auto_pay


def set_bank_details(auto_pay: AutoPay, routing: str, bank_account: str) -> None:
    try:
        auto_pay.routing, auto_pay.bank_account = routing_number(routing), bank_account_number(bank_account)
    except ValueError as fault:
        raise CannotEnroll(str(fault)) from None
    auto_pay.last_four = auto_pay.bank_account[-4:]


def _terms(auto_pay: AutoPay) -> tuple[object, ...]:
    names = ("means", "most", "holder_name", "routing", "bank_account", "is_savings", "is_corporate")
    return (*(getattr(auto_pay, name) for name in names), auto_pay.processor_reference)


def _end(auto_pay: AutoPay, on: date, reason: str) -> None:
    auto_pay.end_date, auto_pay.end_reason = on, reason[:200]
    auto_pay.routing = auto_pay.bank_account = ""
    auto_pay.save()


def _write(auto_pay: AutoPay, event: str, title: str, on: date) -> None:
    send_letter(
        auto_pay.account,
        "documents/auto_pay.html",
        {"auto_pay": auto_pay},
        kind="auto-pay",
        title=title,
        on=on,
        key=f"auto-pay:{auto_pay.pk}:{event}",
        channel=preferred_channel(auto_pay.account),
    )
