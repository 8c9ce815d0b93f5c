"""Checks a charging vendor's monthly totals against the tariff."""

from datetime import date
from decimal import Decimal

from core.money import Money, usd
from core.periods import month_of
from core.refusals import Refusal
from rates.models.schedules import Schedule
from rates.models.vendor_totals import VendorTotal
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.values import Quantities
from rates.tariffs import RateBook


class BadVendorTotal(Refusal):
    pass


def record_vendor_total(
    schedule: Schedule, month: date, *, sessions: int, usage: Decimal, charged: Money, note: str = "", today: date
) -> VendorTotal:
    """Recording a month again corrects it, and the audit trail keeps what it was."""
    period = month_of(month)
    if period.last_day > today:
        raise BadVendorTotal(f"{month:%B %Y} has not ended.", field="month")
    lines = price(RateBook().tariff(schedule.pk), period, Quantities(usage=usage, sessions=Decimal(sessions)))
    figures = {"sessions": sessions, "usage": usage, "charged": charged, "by_tariff": usd(sum_of(lines)), "note": note}
    return VendorTotal.objects.update_or_create(schedule=schedule, month=period.start, defaults=figures)[0]
