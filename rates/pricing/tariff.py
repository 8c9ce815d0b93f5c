"""A schedule's versions as frozen values, and which of them prices which days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from core.figures import long_date
from core.periods import Period, month_of
from rates.pricing.meter_sizes import size_key
from rates.pricing.rows import (
    FIXED,
    MINIMUMS,
    TABLES,
    USAGE,
    Basis,
    Row,
    read_months,
    read_sizes,
    read_traits,
    trait_key,
)
from rates.pricing.values import CannotPrice, Quantities

Blocks = tuple[Row, ...]


@dataclass(frozen=True, slots=True)
class Variant:
    """A charge's blocks for some services in some months."""

    sizes: frozenset[str]
    traits: frozenset[tuple[str, str]]
    months: frozenset[int]
    blocks: Blocks


@dataclass(frozen=True, slots=True)
class Charge:
    name: str
    basis: Basis
    # Those with the most conditions come first, so that one with none is the fallback.
    variants: tuple[Variant, ...]
    # The blocks, where nothing varies.
    plain: Blocks | None

    def blocks_for(self, quantities: Quantities, month: int) -> Blocks:
        """Out of season there are none. A service that the charge does not provide for is refused."""
        size = size_key(quantities.meter_size)
        traits = {(trait_key(name), trait_key(value)) for name, value in quantities.traits}
        sized = [each for each in self.variants if not each.sizes or size in each.sizes]
        if not sized:
            sizes = ", ".join(dict.fromkeys(each.blocks[0].meter_sizes for each in self.variants))
            fault = f"has no price for a meter size of {quantities.meter_size}" if size else "needs the meter size"
            raise CannotPrice(f"“{self.name}” {fault}. Its sizes are {sizes}.", field="meter_size")
        suited = [each for each in sized if each.traits <= traits]
        if not suited:
            choices = " or ".join(dict.fromkeys(f"“{each.blocks[0].traits}”" for each in sized))
            raise CannotPrice(f"“{self.name}” needs the service to have {choices}.", field="traits")
        return next((each.blocks for each in suited if month in each.months), ())


def charges_of(rows: Iterable[Row]) -> list[Charge]:
    grouped: dict[tuple[str, Basis], dict[tuple[frozenset[object], ...], list[Row]]] = defaultdict(dict)
    for row in rows:
        conditions = (read_sizes(row.meter_sizes), read_traits(row.traits), read_months(row.months))
        grouped[row.name, row.basis].setdefault(conditions, []).append(row)
    return [_charge(name, basis, by_conditions.values()) for (name, basis), by_conditions in grouped.items()]


def _charge(name: str, basis: Basis, groups: Iterable[list[Row]]) -> Charge:
    variants = [
        Variant(
            read_sizes(rows[0].meter_sizes),
            read_traits(rows[0].traits),
            read_months(rows[0].months),
            tuple(sorted(rows, key=lambda row: row.over)),
        )
        for rows in groups
    ]
    variants.sort(key=lambda each: (not each.sizes, -len(each.traits)))
    first = variants[0]
    varies = len(variants) > 1 or first.sizes or first.traits or len(first.months) < 12
    return Charge(name, basis, tuple(variants), None if varies else first.blocks)


@dataclass(frozen=True, slots=True)
class Charges:
    """A version's charges, sorted into the steps of pricing."""

    fixed: tuple[Charge, ...]
    tables: tuple[Charge, ...]
    usage: tuple[Charge, ...]
    demand: tuple[Charge, ...]
    power_factor: tuple[Charge, ...]
    minimums: tuple[Charge, ...]
    surcharges: tuple[Charge, ...]
    taxes: tuple[Charge, ...]

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Charges":
        charges = charges_of(rows)
        steps = (FIXED, TABLES, USAGE, [Basis.DEMAND], [Basis.POWER_FACTOR], MINIMUMS, [Basis.SURCHARGE], [Basis.TAX])
        return cls(*(tuple(charge for charge in charges if charge.basis in step) for step in steps))


@dataclass(frozen=True, slots=True)
class Version:
    """In force from `start` up to, not including, `end`."""

    start: date
    end: date
    charges: Charges
    splits_by_days: bool = True
    proration_days: int | None = None
    ratchet_percent: Decimal | None = None
    ratchet_months: int = 0
    ratchet_lapse_kw: Decimal | None = None
    power_factor_kva: Decimal | None = None
    contract_from_kw: Decimal | None = None

    def monthly_share(self, period: Period, *, partial: bool, months: int = 1) -> tuple[int, int]:
        """How many times a monthly charge falls due, as numerator and denominator."""
        if partial and self.proration_days and period.days < self.proration_days:
            return period.days, self.proration_days
        return months, 1


class Span(NamedTuple):
    """The `days`, from `start`, of a period of `whole` days that one version prices."""

    version: Version
    start: date
    days: int
    whole: int

    @property
    def last_day(self) -> date:
        return date.fromordinal(self.start.toordinal() + self.days - 1)

    def seasons(self, charge: Charge, quantities: Quantities) -> list[tuple["Span", Blocks]]:
        """The span, cut where the charge's season changes, with the blocks that price each piece."""
        if charge.plain:
            return [(self, charge.plain)]
        if not self.version.splits_by_days:
            blocks = charge.blocks_for(quantities, self.last_day.month)
            return [(self, blocks)] if blocks else []
        pieces = []
        for blocks, run in groupby(self._months(), lambda month: charge.blocks_for(quantities, month[0].month)):
            starts, days = zip(*run, strict=True)
            if blocks:
                pieces.append((Span(self.version, starts[0], sum(days), self.whole), blocks))
        return pieces

    def _months(self) -> Iterator[tuple[date, int]]:
        day, left = self.start, self.days
        while left > 0:
            following = month_of(day).end
            yield day, min(left, (following - day).days)
            day, left = following, left - (following - day).days


@dataclass(frozen=True, slots=True)
class EquivalentChart:
    """Meter equivalents by size from a day on, and the traits that cap them."""

    start: date
    by_size: Mapping[str, Decimal]
    caps: Mapping[str, Decimal] = field(default_factory=dict)

    def equivalent(self, size: str, traits: Iterable[tuple[str, str]] = ()) -> Decimal:
        if size_key(size) not in self.by_size:
            fault = f"has no meter size of {size}" if size else "needs the meter size"
            sizes = ", ".join(self.by_size)
            raise CannotPrice(f"The meter equivalent chart {fault}. Its sizes are {sizes}.", field="meter_size")
        held = {trait_key(name) for name, value in traits if trait_key(value) == "yes"}
        return min([self.by_size[size_key(size)], *(cap for name, cap in self.caps.items() if name in held)])


def chart_on(charts: Iterable[EquivalentChart], day: date) -> EquivalentChart:
    chart = max((chart for chart in charts if chart.start <= day), key=lambda chart: chart.start, default=None)
    if chart is None:
        raise CannotPrice(f"There is no meter equivalent chart for {long_date(day)}.")
    return chart


@dataclass(frozen=True, slots=True)
class Tariff:
    code: str
    name: str
    unit: str
    # Oldest first.
    versions: tuple[Version, ...]
    meter_optional: bool = False
    charts: tuple[EquivalentChart, ...] = ()
    # Why there is no published version at all, where that is known.
    unpriced: str = ""
    cycle_months: int = 1

    def cycles_in(self, months: int) -> int:
        """To the nearest whole cycle. A bill for less than one still bears one."""
        return max(min(months, 1), (2 * months + self.cycle_months - 1) // (2 * self.cycle_months))

    def version_on(self, day: date) -> Version | None:
        for version in reversed(self.versions):
            if version.start <= day < version.end:
                return version
        return None

    def spans(self, period: Period) -> list[Span]:
        """The version on the last day of service says whether a change of rates splits the period."""
        days, last = period.days, self.version_on(period.last_day)
        if last and (last.start <= period.start or not last.splits_by_days):
            return [Span(last, period.start, days, days)]
        spans, day = [], period.start
        while day < period.end:
            version = self.version_on(day)
            if version is None:
                raise CannotPrice(self.unpriced or f"Schedule {self.code} has no rates for {long_date(day)}.")
            end = min(version.end, period.end)
            spans.append(Span(version, day, (end - day).days, days))
            day = end
        return spans

    def needs_demand(self, period: Period) -> bool:
        return any(
            version.charges.demand or any(charge.basis == Basis.USAGE_PER_KW for charge in version.charges.usage)
            for version in self._touching(period)
        )

    def ratchet_months(self, period: Period) -> int:
        return max((version.ratchet_months for version in self._touching(period)), default=0)

    def monthly_share(self, period: Period, *, partial: bool, months: int = 1) -> Fraction:
        """The multiple of a monthly charge that a period bears, for discounts and fees to follow."""
        return Fraction(*self.spans(period)[-1].version.monthly_share(period, partial=partial, months=months))

    def _touching(self, period: Period) -> list[Version]:
        last = self.version_on(period.last_day)
        if last and not last.splits_by_days:
            return [last]
        return [each for each in self.versions if each.start < period.end and period.start < each.end]
