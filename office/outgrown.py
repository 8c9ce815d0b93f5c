"""Services whose last twelve months no longer fit their schedule."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db.models import Q

from accounts.models.services import Service
from billing.models.bills import Basis
from billing.usage import Used, usage_history
from core.batches import batches
from core.figures import count, long_date, number
from core.periods import DAY, add_months
from core.reports import Asked
from rates.models.schedules import Schedule
from rates.pricing.demand import power_factor

COLUMNS = ("account", "name", "address", "schedule", "finding")
HAS_LIMITS = Q(most_average_kw__isnull=False) | Q(peak_limit_kw__isnull=False) | Q(power_factor_warning__isnull=False)
HOURS_A_DAY = 24


def outgrown(asked: Asked) -> Iterator[Sequence[object]]:
    limited = Service.objects.filter(end_date=None, schedule__in=Schedule.objects.filter(HAS_LIMITS))
    services = limited.select_related("account__customer", "premises", "schedule").order_by("account__number", "id")
    for batch in batches(services.iterator(), 500):
        history = usage_history((each.pk for each in batch), add_months(asked.today, -12) + DAY, asked.today)
        for service in batch:
            measured = [used for used in history[service.pk] if used.basis == Basis.ACTUAL]
            for finding in _findings(service.schedule, measured):
                account = service.account
                yield account.number, account.customer.name, str(service.premises), service.schedule.code, finding


def _average_kw(used: Used) -> Decimal:
    return used.span_usage / (used.span.days * HOURS_A_DAY)


def _findings(schedule: Schedule, periods: Sequence[Used]) -> Iterator[str]:
    if not periods:
        return
    busiest = max(periods, key=_average_kw)
    if schedule.most_average_kw and _average_kw(busiest) >= schedule.most_average_kw:
        yield (
            f"Its monthly average load was {_average_kw(busiest):,.1f} kW to {long_date(busiest.period.end)}. "
            f"The schedule's limit is {number(schedule.most_average_kw)} kW."
        )
    if limit := schedule.peak_limit_kw:
        over, allowed = sum((used.kw or 0) > limit for used in periods), schedule.peak_limit_months or 0
        if over > allowed:
            yield f"Its demand passed {number(limit)} kW in {count(over, 'month')}. The schedule allows {allowed}."
    if schedule.power_factor_warning:
        factor = power_factor(periods[-1].span_usage, periods[-1].kvarh)
        if factor is not None and factor <= schedule.power_factor_warning:
            yield (
                f"Its power factor was {factor} to {long_date(periods[-1].period.end)}. "
                f"At {schedule.power_factor_warning} or lower it must be corrected or charged for."
            )
