"""What services have used: the periods billed here, and those from the former system."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accounts.models.meters import PastUsage
from billing.models.bills import Basis, BilledService
from core.periods import Period, add_months

CHART_MONTHS = 13


@dataclass(frozen=True, slots=True)
class Used:
    period: Period
    # The month that it was billed for.
    month: date
    # As billed, so negative after a high estimate.
    usage: Decimal
    kw: Decimal | None
    basis: str
    # From the last actual read to the end of the period, and the cycles that makes.
    span: Period
    span_usage: Decimal
    cycles: int = 1
    kvarh: Decimal | None = None
    received: Decimal | None = None


@dataclass(frozen=True, slots=True)
class MonthUsage:
    month: date
    usage: Decimal | None
    estimated: bool


def usage_history(service_ids: Iterable[int], since: date, through: date) -> dict[int, list[Used]]:
    """The metered periods that end from `since` to `through`, oldest first. Two queries."""
    wanted = {"service__in": list(service_ids), "end_date__range": (since, through)}
    history: dict[int, list[Used]] = defaultdict(list)
    past = PastUsage.objects.filter(**wanted).order_by("end_date")
    for service_id, start, end, usage, kw in past.values_list("service_id", "start_date", "end_date", "usage", "kw"):
        period = Period(start, end)
        history[service_id].append(Used(period, period.last_day.replace(day=1), usage, kw, Basis.ACTUAL, period, usage))
    billed = BilledService.objects.standing().filter(**wanted).exclude(basis=Basis.UNMETERED).order_by("sequence")
    columns = "service_id start_date end_date bill__month usage kw basis span_start_date span_usage span_cycles"
    for row in billed.values(*columns.split(), "kvarh", "received"):
        history[row["service_id"]].append(
            Used(
                period=Period(row["start_date"], row["end_date"]),
                month=row["bill__month"],
                usage=row["usage"] or Decimal(0),
                kw=row["kw"],
                basis=row["basis"],
                span=Period(row["span_start_date"], row["end_date"]),
                span_usage=row["span_usage"],
                cycles=row["span_cycles"],
                kvarh=row["kvarh"],
                received=row["received"],
            )
        )
    return history


def by_month(history: Iterable[Used], through: date) -> list[MonthUsage]:
    """The chart's 13 months, ending with that of `through`. A month with no read has no usage."""
    usage: dict[date, Decimal] = defaultdict(Decimal)
    estimated = set()
    for used in history:
        if used.period.end <= through and used.basis != Basis.UNREAD:
            usage[used.month] += used.usage
            if used.basis == Basis.ESTIMATED:
                estimated.add(used.month)
    months = (add_months(through.replace(day=1), -back) for back in reversed(range(CHART_MONTHS)))
    return [MonthUsage(month, usage.get(month), month in estimated) for month in months]


def monthly_usage(service_ids: Iterable[int], through: date) -> dict[int, list[MonthUsage]]:
    """Each service's 13 months up to a day, in two queries."""
    service_ids = list(service_ids)
    history = usage_history(service_ids, add_months(through.replace(day=1), -CHART_MONTHS), through)
    return {service_id: by_month(history[service_id], through) for service_id in service_ids}
