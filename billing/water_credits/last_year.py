"""What a service used in the same period of the year before."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal

from billing.models.bills import Basis
from billing.usage import Used, usage_history
from core.periods import Period, add_months

_MONTH_DAYS = 30
# A shorter period, such as an opening one, says too little about a month.
_FEWEST_DAYS = 24
_HUNDREDTH = Decimal("0.01")


def history_before(service_ids: Iterable[int], since: date, through: date) -> dict[int, list[Used]]:
    """Enough to find the year before any period between the two days, in two queries."""
    return usage_history(service_ids, add_months(since, -12), through)


def monthly(usage: Decimal, months: int) -> Decimal:
    return usage if months == 1 else (usage / months).quantize(_HUNDREDTH)


def last_years_usage(history: Sequence[Used], span: Period, months: int) -> Decimal | None:
    """A month's worth, from actual reads. None unless each of the span's months has one a year before."""
    read = [used for used in history if used.basis == Basis.ACTUAL and used.span.days >= _FEWEST_DAYS]
    found = []
    for month in range(months):
        middle = add_months(span.start + timedelta(span.days * (2 * month + 1) // (2 * months)), -12)
        if (used := next((used for used in read if middle in used.span), None)) is None:
            return None
        found.append(monthly(used.span_usage, round(used.span.days / _MONTH_DAYS)))
    return monthly(sum(found, Decimal(0)), months)
