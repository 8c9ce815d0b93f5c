"""Charging the fees of the utility's fee schedule."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from core.figures import long_date
from core.models.audit import audit
from core.money import Money, usd
from core.refusals import Refusal
from rates.policy import MissingFigure, Policy


def fee_entry(
    account_id: int,
    code: str,
    on: date,
    policy: Policy,
    *,
    amount: Money | None = None,
    times: Decimal | int = 1,
    key: str = "",
) -> LedgerEntry:
    """A fee that falls due with the next bill. `amount` is for one that is charged at cost."""
    fee = policy.fee(code, on)
    if fee is None:
        raise MissingFigure(f"There is no {code} fee for {long_date(on)}.")
    return entry(
        debit=GL.RECEIVABLE,
        credit=GL.FEE_REVENUE,
        amount=usd((policy.fee_amount(code, on) if amount is None else amount).amount * times),
        kind=EntryKind.FEE,
        code=code,
        description=fee.name,
        date=on,
        account_id=account_id,
        key=key,
    )


def charge_fee(
    account_id: int, code: str, on: date, *, amount: Money | None = None, times: Decimal | int = 1, key: str = ""
) -> LedgerEntry | None:
    """Returns None if the utility has no such fee, or this `key` was charged before."""
    policy = Policy()
    if policy.fee(code, on) is None:
        return None
    for charged in post([fee_entry(account_id, code, on, policy, amount=amount, times=times, key=key)]):
        audit(f"Charged a fee: {charged}", account_id=account_id)
        return charged
    return None


@transaction.atomic
def charge_by_hand(
    account_id: int, code: str, on: date, *, reason: str, key: str, cost: Money | None = None
) -> LedgerEntry:
    """Staff choose the fee, and its amount only if it is charged at cost."""
    policy = Policy()
    fee = policy.fee(code, on)
    if fee and fee.at_cost != (cost is not None):
        why = "is charged at cost, so enter that" if fee.at_cost else "has a set amount, so leave this blank"
        raise Refusal(f"This fee {why}.", field="cost")
    for charged in post([fee_entry(account_id, code, on, policy, amount=cost, key=key)]):
        audit(f"Charged a fee: {charged}. {reason}", account_id=account_id)
    return LedgerEntry.objects.get(key=key)


def fees_charged(on: date = date.max) -> QuerySet[LedgerEntry]:
    """The fees, on their own or on an invoice, that had been charged by a day and not reversed."""
    is_fee = Q(kind=EntryKind.FEE, debit=GL.RECEIVABLE) | (Q(kind=EntryKind.INVOICE, debit=GL.INVOICED) & ~Q(code=""))
    undone = LedgerEntry.objects.filter(reverses=OuterRef("pk"), date__lte=on)
    return LedgerEntry.objects.filter(is_fee, ~Exists(undone), reverses=None, date__lte=on)
