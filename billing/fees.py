"""Charging the fees of the utility's fee schedule."""

from datetime import date
from decimal import Decimal

from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from core.figures import long_date
from core.models.audit import audit
from core.money import Money, usd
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
