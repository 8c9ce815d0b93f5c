"""A net meter's bank of kWh: what a period adds to it, draws from it and loses at expiry (RCW 80.60.030)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.figures import long_date, number
from core.periods import DAY, Period, month_of

_NONE = Decimal(0)


@dataclass(frozen=True)
class Netted:
    billed: Decimal
    bank: Decimal
    explanation: str


def net(*, delivered: Decimal, received: Decimal, bank: Decimal, span: Period, expiry_month: int) -> Netted:
    """Reads seldom fall on the day of expiry, so the bank expires at the read nearest to it."""
    said = [f"Net metering: {number(delivered)} kWh delivered, {number(received)} received."]
    cutoff = _cutoff_within(span, expiry_month)
    expires_first = cutoff is not None and cutoff - span.start < span.end - cutoff
    if cutoff and expires_first and bank:
        said.append(f"The {number(bank)} kWh in the bank expired on {long_date(cutoff - DAY)}.")
        bank = _NONE

    drawn = min(bank, max(delivered - received, _NONE))
    banked = max(received - delivered, _NONE)
    billed = max(delivered - received, _NONE) - drawn
    bank += banked - drawn
    if drawn or banked:
        said.append(f"{number(drawn)} kWh drawn from the bank." if drawn else f"{number(banked)} kWh banked.")

    if cutoff and not expires_first and bank:
        said.append(f"The {number(bank)} kWh left in the bank expired on {long_date(cutoff - DAY)}.")
        bank = _NONE
    return Netted(billed, bank, " ".join([*said, f"{number(billed)} kWh billed. The bank holds {number(bank)} kWh."]))


def _cutoff_within(span: Period, month: int) -> date | None:
    """The day after the bank expires, if the span reaches it."""
    cutoffs = (month_of(date(year, month, 1)).end for year in range(span.end.year, span.start.year - 2, -1))
    return next((cutoff for cutoff in cutoffs if span.start < cutoff <= span.end), None)
