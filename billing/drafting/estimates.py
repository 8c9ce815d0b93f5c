"""How much to bill for a meter that was not read."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

from billing.drafting.history import History
from billing.drafting.records import ServiceRecord
from billing.usage import Used
from core.figures import number
from core.periods import Period, add_months


@dataclass(frozen=True)
class Estimate:
    usage: Decimal
    kw: Decimal | None
    explanation: str


def estimate(record: ServiceRecord, period: Period, history: History) -> Estimate | None:
    """From the best guide there is: this season a year ago, then the latest reads, then similar customers."""
    spans = history.actual_use(record)
    a_year_ago = add_months(period.start + timedelta(days=period.days // 2), -12)
    if last_year := next((used for used in spans if a_year_ago in used.span), None):
        return _from_span(record, period, last_year, "the same period last year")
    if spans:
        return _from_span(record, period, spans[-1], "the last period between actual reads")
    daily = history.schedule_daily_use(record.service.schedule_id)
    if daily is None:
        return None
    return _explained(record, period, daily * period.days, None, "other customers on this schedule")


def _from_span(record: ServiceRecord, period: Period, used: Used, source: str) -> Estimate:
    net = max(used.span_usage - (used.received or 0), Decimal(0))
    return _explained(record, period, net * period.days / used.span.days, used.kw, source)


def _explained(record: ServiceRecord, period: Period, usage: Decimal, kw: Decimal | None, source: str) -> Estimate:
    whole = usage.quantize(Decimal(1), ROUND_HALF_UP)
    daily = number((usage / period.days).quantize(Decimal("0.01"), ROUND_HALF_UP))
    unit = record.service.schedule.unit
    return Estimate(
        whole,
        kw,
        f"The meter was not read. We estimate {number(whole)} {unit}: {daily} a day, as for {source}, "
        f"for {period.days} days. The next actual read will correct it.",
    )
