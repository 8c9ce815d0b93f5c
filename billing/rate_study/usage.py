"""Turns a service's history into the periods that a study prices."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accounts.models.meters import PastUsage, Read
from accounts.models.services import Service
from billing.models.bills import Basis
from billing.usage import Used, usage_history
from core.periods import Period, add_months, month_of, months_between
from rates.models.schedules import Metering
from rates.pricing.values import Quantities

_DAYS_IN_A_MONTH = 30.4
_NONE = Decimal(0)


@dataclass(frozen=True)
class History:
    """A service's periods, back as far as the ratchet looks, and the days of the peaks that it leaves out."""

    periods: list[Used]
    excluded_peaks: list[date]

    def prior_peak(self, used: Used, months: int) -> Decimal | None:
        earlier = (
            each.kw
            for each in self.periods
            if 0 < months_between(each.month, used.month) <= months
            and not any(each.period.start < day <= each.period.end for day in self.excluded_peaks)
        )
        return max(filter(None, earlier), default=None)


def load_histories(service_ids: list[int], year: Period, ratchet_months: int) -> dict[int, History]:
    periods = usage_history(service_ids, add_months(year.start, -ratchet_months - 1), year.last_day)
    past = PastUsage.objects.filter(service__in=service_ids, peak_excluded=True)
    reads = Read.objects.filter(meter__installations__service__in=service_ids, peak_excluded=True)
    excluded = defaultdict(list)
    for service_id, day in (
        *past.values_list("service", "end_date"),
        *reads.values_list("meter__installations__service", "date"),
    ):
        excluded[service_id].append(day)
    return {service_id: History(periods[service_id], excluded[service_id]) for service_id in service_ids}


def year_of(
    service: Service, history: History, year: Period, ratchet_months: int
) -> Iterator[tuple[Period, Quantities]]:
    if history.periods:
        return _metered(service, history, year, ratchet_months)
    return iter(()) if service.schedule.metering == Metering.REQUIRED else _unmetered(service, year)


def _metered(
    service: Service, history: History, year: Period, ratchet_months: int
) -> Iterator[tuple[Period, Quantities]]:
    last_read = max((used.period.end for used in history.periods if used.basis == Basis.ACTUAL), default=date.min)
    for used in history.periods:
        if used.period.end not in year:
            continue
        months = max(1, round(used.period.days / _DAYS_IN_A_MONTH))
        if used.basis == Basis.ACTUAL:
            usage, start, cycles = used.span_usage - (used.received or 0), used.span.start, max(used.cycles, months)
        else:
            # The read that followed an estimate brings the true usage of both periods.
            usage, start, cycles = _NONE if used.period.end < last_read else used.usage, None, months
        yield (
            used.period,
            Quantities(
                usage=max(usage, _NONE),
                usage_start=start,
                cycles=cycles,
                months=months,
                kw=used.kw,
                kvarh=used.kvarh,
                prior_peak_kw=history.prior_peak(used, ratchet_months) if ratchet_months else None,
                partial=_is_partial(service, used.period),
                **service.priced_attributes(),
            ),
        )


def _unmetered(service: Service, year: Period) -> Iterator[tuple[Period, Quantities]]:
    for step in range(months_between(year.start, year.end)):
        month = month_of(add_months(year.start, step))
        start, end = max(month.start, service.start_date), min(month.end, service.end_date or date.max)
        if start < end:
            period = Period(start, end)
            yield period, Quantities(partial=period != month, **service.priced_attributes())


def _is_partial(service: Service, period: Period) -> bool:
    return period.start == service.start_date or period.end == service.end_date
