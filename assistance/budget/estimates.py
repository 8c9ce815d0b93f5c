"""A year's bills at current rates, from the last year's usage."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.models.services import Service
from assistance import terms
from assistance.models.enrollments import DISCOUNTS, Enrollment
from billing.drafting.drafts import ServiceDraft
from billing.models.bills import Basis
from billing.usage import Used, usage_history
from core.money import Money, usd
from core.periods import DAY, Period, add_months
from core.refusals import Refusal
from rates.models.schedules import Commodity, Metering
from rates.policy import Policy
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.values import Quantities
from rates.tariffs import RateBook

MONTHS = 12


def installment(year: Money, remainder: Money) -> Money:
    """A twelfth of the coming year, with what the last one left owing or overpaid."""
    return usd((year + remainder) / MONTHS)


def estimated_years(
    account_ids: Iterable[int],
    on: date,
    policy: Policy,
    rates: RateBook,
    *,
    being_billed: Iterable[ServiceDraft] = (),
    least_months: int = 1,
) -> dict[int, Money]:
    """For those of the accounts that have `least_months` of usage to go by, in a fixed number of queries."""
    account_ids = list(account_ids)
    services = list(
        Service.objects.filter(account__in=account_ids, end_date=None).select_related("schedule", "premises")
    )
    history = _history(services, being_billed, on)
    years: dict[int, Decimal] = defaultdict(Decimal)
    unknown = set()
    for service in services:
        usage = _latest_year(history[service.premises_id, service.schedule_id])
        year = _year(service, usage, on, rates, least_months)
        if year is None:
            unknown.add(service.account_id)
        else:
            years[service.account_id] += year * (1 + _tax_percent(service, on, policy) / 100)
    for discount in Enrollment.objects.in_force(on).filter(account__in=years, program__in=DISCOUNTS):
        years[discount.account_id] -= policy.get(terms.DISCOUNT, on).amount * MONTHS
    return {account_id: usd(year) for account_id, year in years.items() if account_id not in unknown}


def _history(
    services: Sequence[Service], being_billed: Iterable[ServiceDraft], on: date
) -> dict[tuple[int, int], list[Used]]:
    """By premises and schedule, so that a newcomer is estimated from whoever lived there before."""
    there = Service.objects.filter(premises__in=[service.premises_id for service in services])
    places = {pk: (premises, schedule) for pk, premises, schedule in there.values_list("pk", "premises", "schedule")}
    used_by = usage_history(places, add_months(on, -2 * MONTHS), on)
    for draft in being_billed:
        if draft.service.pk in places:
            used_by[draft.service.pk].append(_used(draft))
    history: dict[tuple[int, int], list[Used]] = defaultdict(list)
    for service_id, periods in used_by.items():
        history[places[service_id]] += [used for used in periods if used.basis == Basis.ACTUAL]
    return history


def _used(draft: ServiceDraft) -> Used:
    measured = draft.measured
    return Used(
        period=measured.period,
        month=measured.period.last_day.replace(day=1),
        usage=measured.usage or Decimal(0),
        kw=measured.kw,
        basis=measured.basis,
        span=Period(draft.record.span_start, measured.period.end),
        span_usage=measured.span_usage,
        cycles=measured.cycles,
        received=measured.received,
    )


def _latest_year(history: Iterable[Used]) -> list[Used]:
    """Counted back from the last read, with half a month of slack for reads that fall a few days apart."""
    spans = sorted(history, key=lambda used: used.span.end)
    return [used for used in spans if used.span.end > add_months(spans[-1].span.end, -MONTHS) + 15 * DAY]


def _year(service: Service, history: Sequence[Used], on: date, rates: RateBook, least_months: int) -> Decimal | None:
    schedule = service.schedule

    def cost(**quantities: Any) -> Decimal:
        given = Quantities(**quantities, **service.priced_attributes())
        return sum_of(price(rates.tariff(schedule.pk), Period(on, add_months(on, 1)), given))

    try:
        if not history:
            return None if schedule.metering == Metering.REQUIRED else cost() * MONTHS
        if schedule.billing_month:
            return cost(usage=history[-1].span_usage)
        if (months := sum(used.cycles for used in history)) < least_months:
            return None
        costs = (cost(usage=_net(used), kw=used.kw, months=used.cycles, cycles=used.cycles) for used in history)
        return sum(costs, Decimal(0)) * MONTHS / months
    except Refusal:
        return None


def _net(used: Used) -> Decimal:
    return max(used.span_usage - (used.received or 0), Decimal(0))


def _tax_percent(service: Service, on: date, policy: Policy) -> Decimal:
    taxed = service.premises.in_city and service.schedule.commodity in (Commodity.ELECTRIC, Commodity.LIGHTING)
    tax = policy.city_tax(service.premises.city, on) if taxed else None
    return tax.percent if tax else Decimal(0)
