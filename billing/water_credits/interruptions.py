"""The credit for a time without water: the monthly rate pro rata, from some hours after it was reported."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils.timezone import localdate

from accounts.locking import lock_accounts
from accounts.models.services import Service
from accounts.order_terms import start_of
from accounts.water_services import water_services
from billing.models.water_credits import STANDING, Interruption, InterruptionCredit
from billing.water_credits import terms
from billing.water_credits.posting import give, insist_as_shown, with_tax
from billing.water_credits.terms import NoCredit
from core.figures import count, number, short_date
from core.money import Money, total
from core.periods import DAY, Period
from rates.policy import Policy
from rates.pricing.engine import price
from rates.pricing.lines import line, sum_of
from rates.pricing.values import Line, LineKind, Quantities
from rates.tariffs import RateBook

Stretch = tuple[datetime, datetime]
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class _Allowance:
    """The time for which an interruption is credited, and how that is priced."""

    start: datetime
    end: datetime
    percent: int
    month_days: int
    citation: str
    rates: RateBook

    def minutes_without(self, excluded: Iterable[Stretch]) -> int:
        left, reached = timedelta(), self.start
        for start, end in sorted(excluded):
            left += max(min(start, self.end) - reached, timedelta())
            reached = max(reached, end)
        return (left + max(self.end - reached, timedelta())) // _MINUTE

    def lines(self, service: Service, minutes: int) -> list[Line]:
        after = localdate(self.start) + DAY
        month, no_usage = Period(after - self.month_days * DAY, after), Decimal(0)
        tariff = self.rates.tariff(service.schedule_id)
        charged = price(tariff, month, Quantities(usage=no_usage, **service.priced_attributes()))
        rate = sum_of(each for each in charged if each.kind in (LineKind.FIXED, LineKind.MINIMUM))
        hours = self.month_days * 24
        part = "" if self.percent == 100 else f", on {self.percent}% of the service"
        what = f"Monthly rate for {number(round(Decimal(minutes) / 60, 2))} of {hours} hours{part}"
        share, over = Decimal(minutes * self.percent), hours * 60 * 100
        return with_tax([line(LineKind.FIXED, what, share, "months", rate, self.citation, over)], charged)


def work_out(interruption: Interruption, now: datetime) -> list[InterruptionCredit]:
    """The unsaved credits. None is given for time that was credited, or in which a service was off or not held."""
    today = now.date()
    allowance = _allowance(interruption, now)
    services = list(_services(interruption).prefetch_related("disconnections"))
    credited: dict[int, list[Stretch]] = defaultdict(list)
    earlier = InterruptionCredit.objects.filter(service__in=services, status__in=STANDING, end_at__gt=allowance.start)
    for service_id, start, end in earlier.values_list("service", "start_at", "end_at"):
        credited[service_id].append((start, end))
    credits = []
    for service in services:
        if minutes := allowance.minutes_without([*credited[service.pk], *_unserved(service, allowance)]):
            credit = InterruptionCredit(
                key=f"{interruption.key}:{service.pk}",
                interruption=interruption,
                account=service.account,
                service=service,
                date=today,
                fund=service.fund,
                description=f"Credit for the interruption of {short_date(localdate(interruption.reported_at))}",
                start_at=allowance.start,
                end_at=allowance.end,
            )
            credit.itemize(allowance.lines(service, minutes))
            credits += [credit] if credit.amount else []
    if not credits:
        raise NoCredit("Nothing is owed: no water service was on at that time that has not been credited for it.")
    return credits


@transaction.atomic
def credit_interruption(interruption: Interruption, now: datetime, *, shown: Money, by: User | None) -> Interruption:
    """`shown` is the total that staff were shown. Any other is refused."""
    lock_accounts(_services(interruption).values_list("account", flat=True))
    if first := Interruption.objects.filter(key=interruption.key).first():
        return first
    credits = work_out(interruption, now)
    insist_as_shown(total(each.amount for each in credits), shown)
    interruption.save()
    give(credits, now.date(), by)
    return interruption


def _allowance(interruption: Interruption, now: datetime) -> _Allowance:
    policy, today = Policy(), now.date()
    terms.insist_on_offer(terms.INTERRUPTION_CREDITS, policy, today)
    # In UTC, so that a night on which the clocks change counts the hours that it had.
    reported, restored = interruption.reported_at.astimezone(UTC), interruption.restored_at.astimezone(UTC)
    if not reported < restored <= now:
        raise NoCredit("Service must have been restored after the report, and by now.", field="restored_at")
    wait = policy.get(terms.WAIT_HOURS, today)
    if (start := reported + timedelta(hours=wait)) >= restored:
        raise NoCredit(f"There is no credit unless it lasts more than {count(wait, 'hour')} from the report.")
    days, citation = policy.get(terms.MONTH_DAYS, today), policy.citation(terms.WAIT_HOURS, today)
    return _Allowance(start, restored, interruption.percent, days, citation, RateBook())


def _services(interruption: Interruption) -> QuerySet[Service]:
    services = water_services(interruption.water_system).exclude(end_date__lte=localdate(interruption.reported_at))
    return services if interruption.water_system else services.filter(pk=interruption.service_id or 0)


def _unserved(service: Service, allowance: _Allowance) -> Iterable[Stretch]:
    def since(day: date, until: date | None) -> Stretch:
        return start_of(day).astimezone(UTC), start_of(until).astimezone(UTC) if until else allowance.end

    yield since(localdate(allowance.start), service.start_date)
    if service.end_date:
        yield since(service.end_date, None)
    yield from (since(off.off_date, off.on_date) for off in service.disconnections.all())
