"""Answers "why is my bill so high?": splits the change between two bills into parts that add up to it.

Days and rates are found by pricing the earlier service again with one thing changed at a time.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from datetime import timedelta
from decimal import Decimal

from billing.models.bills import Basis, Bill, BilledService, BillKind, BillLine, BillQuerySet
from billing.models.ledger import EntryKind
from billing.service_details import as_billed
from billing.statements import activity
from core.money import ZERO, Money, total
from core.periods import Period, add_months
from core.refusals import Refusal
from rates.pricing.engine import price
from rates.pricing.values import Line, LineKind, Quantities
from rates.tariffs import RateBook

_EXTRAS = (LineKind.TAX, LineKind.FEE, LineKind.DISCOUNT, LineKind.DONATION)


@dataclass
class Parts:
    days: Money = ZERO
    daily_usage: Money = ZERO
    rates: Money = ZERO
    catch_up: Money = ZERO
    services: Money = ZERO
    fees: Money = ZERO

    @property
    def total(self) -> Money:
        return total(getattr(self, part.name) for part in fields(self))


@dataclass(frozen=True)
class UsageChange:
    name: str
    unit: str
    days: tuple[int, int]
    daily: tuple[Decimal, Decimal]


@dataclass(frozen=True)
class BillChange:
    earlier: Bill
    # New charges, and the fees charged since the bill before.
    was: Money
    now: Money
    parts: Parts
    usage: list[UsageChange]


def bill_before(bill: Bill) -> Bill | None:
    return _standing(bill).filter(month__lt=bill.month).first()


def bill_a_year_before(bill: Bill) -> Bill | None:
    return _standing(bill).filter(month=add_months(bill.month, -12)).first()


def explain(earlier: Bill, later: Bill) -> BillChange:
    was, now = _charged(earlier), _charged(later)
    before, after = _by_service(earlier), _by_service(later)
    parts, usage, rates = Parts(), [], RateBook()
    for service_id, new in after.items():
        if old := before.get(service_id):
            _split(old, new, rates, parts)
            if old.basis != Basis.UNMETERED:
                days = old.period.days, new.period.days
                usage.append(UsageChange(new.schedule_name, new.unit, days, (_daily(old), _daily(new))))
        else:
            parts.services += _for_service(new.lines.all())
    parts.services -= total(_for_service(old.lines.all()) for key, old in before.items() if key not in after)
    parts.fees = (now - _for_service(later.lines.all())) - (was - _for_service(earlier.lines.all()))
    return BillChange(earlier, was, now, parts, usage)


def _standing(bill: Bill) -> BillQuerySet:
    return Bill.objects.standing().filter(account=bill.account_id).exclude(kind=BillKind.CLOSING).order_by("-month")


def _by_service(bill: Bill) -> dict[int, BilledService]:
    return {part.service_id: part for part in bill.services.select_related("service").prefetch_related("lines")}


def _charged(bill: Bill) -> Money:
    return bill.new_charges + total(each.change for each in activity([bill])[bill.pk] if each.kind == EntryKind.FEE)


def _for_service(lines: Iterable[BillLine | Line]) -> Money:
    return total(line.amount for line in lines if line.kind not in _EXTRAS)


def _own_usage(part: BilledService) -> Decimal:
    """The period's share of its span, where one read covered several cycles."""
    if part.basis != Basis.ACTUAL:
        return part.usage or Decimal(0)
    net = max(part.span_usage - (part.received or 0), Decimal(0))
    return net * part.period.days / (part.end_date - part.span_start_date).days


def _daily(part: BilledService) -> Decimal:
    return (_own_usage(part) / part.period.days).quantize(Decimal("0.1"))


def _quantities(part: BilledService) -> Quantities:
    return Quantities(
        usage=None if part.basis == Basis.UNMETERED else _own_usage(part),
        kw=part.kw,
        partial=part.partial,
        months=part.months,
        cycles=max(part.months, 1),
        **as_billed(part.service, part).priced_attributes(),
    )


def _split(old: BilledService, new: BilledService, rates: RateBook, parts: Parts) -> None:
    change = _for_service(new.lines.all()) - _for_service(old.lines.all())
    try:
        days, rate_change = _days_and_rates(old, new, rates)
        catch_up = _catch_up(new, rates) - _catch_up(old, rates)
    except Refusal:
        # The earlier rates cannot price the later service, as after a change to a demand schedule.
        parts.rates += change
        return
    parts.days += days
    parts.rates += rate_change
    parts.catch_up += catch_up
    parts.daily_usage += change - days - rate_change - catch_up


def _days_and_rates(old: BilledService, new: BilledService, rates: RateBook) -> tuple[Money, Money]:
    def cost(part: BilledService, period: Period, quantities: Quantities) -> Money:
        return _for_service(price(rates.tariff(part.schedule_id), period, quantities))

    then, now = _quantities(old), _quantities(new)
    # Only a prorated bill depends on how long its period is.
    stretched = Period(old.end_date - timedelta(new.period.days), old.end_date) if new.partial else old.period
    longer = replace(then, partial=now.partial, months=now.months, cycles=now.cycles)
    if then.usage is not None:
        longer = replace(longer, usage=then.usage * new.period.days / old.period.days)
    days = cost(old, stretched, longer) - cost(old, old.period, then)
    return days, cost(new, new.period, now) - cost(old, stretched, now)


def _catch_up(part: BilledService, rates: RateBook) -> Money:
    """What a bill charged for usage, beyond the cost of its own period's."""
    trues_up = part.span_start_date < part.start_date or (part.usage or 0) < 0
    if part.basis != Basis.ACTUAL or not trues_up:
        return ZERO
    own = price(rates.tariff(part.schedule_id), part.period, _quantities(part))
    return _for_usage(part.lines.all()) - _for_usage(own)


def _for_usage(lines: Iterable[BillLine | Line]) -> Money:
    return total(line.amount for line in lines if line.kind == LineKind.USAGE)
