"""Finds the likely cause of one difference, by trying what the former system might have done."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from billing.models.parallel import Finding
from core.figures import long_date
from core.money import CENT, cents, dollars
from core.periods import Period, month_of
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.tariff import Tariff, Version
from rates.pricing.values import CannotPrice, Line, LineKind, Quantities

Cause = tuple[Finding, str]
# A cause, and the total that it would have made.
Guess = tuple[Finding, str, Decimal | None]

# How near a guess must come, since the two systems may also round differently.
NEAR = 2 * CENT
_PERCENTAGES = (LineKind.SURCHARGE, LineKind.TAX)
_LEFT_OUT = {
    LineKind.FIXED: Finding.FIXED_CHARGE,
    LineKind.FEE: Finding.FIXED_CHARGE,
    LineKind.DEMAND: Finding.DEMAND,
    LineKind.POWER_FACTOR: Finding.DEMAND,
    LineKind.MINIMUM: Finding.DEMAND,
    LineKind.SURCHARGE: Finding.TAX,
    LineKind.TAX: Finding.TAX,
    LineKind.DISCOUNT: Finding.DISCOUNT,
}


@dataclass(frozen=True)
class Priced:
    """A bill as Meterbook prices it."""

    tariff: Tariff
    period: Period
    quantities: Quantities
    lines: Sequence[Line]
    # As shares of the charges: the city tax on these lines, and one that the premises are taken to be outside of.
    city_tax: Decimal = Decimal(0)
    escaped_tax: Decimal = Decimal(0)

    @property
    def total(self) -> Decimal:
        return sum_of(self.lines)

    @property
    def markup(self) -> Decimal:
        """What a dollar of charges comes to with the taxes and surcharges on it."""
        taxed = self.total - self.sum_of(*_PERCENTAGES, LineKind.FEE)
        return 1 + self.sum_of(*_PERCENTAGES) / taxed if taxed > 0 else Decimal(1)

    def total_with(self, tariff: Tariff | None = None, quantities: Quantities | None = None) -> Decimal | None:
        """With the same discount, fee and city tax."""
        try:
            charges = sum_of(price(tariff or self.tariff, self.period, quantities or self.quantities))
        except CannotPrice:
            return None
        return cents((charges + self.sum_of(LineKind.DISCOUNT)) * (1 + self.city_tax)) + self.sum_of(LineKind.FEE)

    def sum_of(self, *kinds: LineKind) -> Decimal:
        return sum_of(line for line in self.lines if line.kind in kinds)


def likely_cause(old: Decimal, priced: Priced, others: Iterable[Tariff]) -> Cause:
    """`others` are the schedules that the service could have been on. Of the guesses that fit, the nearest wins."""
    apart = abs(old - priced.total)
    if not apart:
        return Finding.AGREES, ""
    if apart <= CENT * max(2, sum(bool(line.amount) for line in priced.lines)):
        return Finding.ROUNDING, "Meterbook rounds each line half-up to the cent, and adds the rounded lines."
    cause, nearest = (Finding.UNEXPLAINED, ""), NEAR + CENT
    for guesses in (_left_out(priced), _prorated(priced), _other_terms(priced), _other_rates(priced, others)):
        for finding, explanation, total in guesses:
            if total is not None and (miss := abs(old - cents(total))) < nearest:
                cause, nearest = (finding, explanation), miss
                if not miss:
                    return cause
    return cause


def _left_out(priced: Priced) -> Iterator[Guess]:
    for kind, finding in _LEFT_OUT.items():
        lines = [line for line in priced.lines if line.kind == kind and line.amount]
        for lacking in [*([line] for line in lines), *([lines] if len(lines) > 1 else [])]:
            names, amount = " and ".join(f"“{line.description}”" for line in lacking), sum_of(lacking)
            markup = 1 if kind in (*_PERCENTAGES, LineKind.FEE) else priced.markup
            yield finding, f"The old bill seems to lack {names}, {dollars(amount)}.", priced.total - amount * markup
    if priced.escaped_tax:
        why = "The old bill seems to carry the city tax. Meterbook has the premises outside city limits."
        yield Finding.TAX, why, priced.total * (1 + priced.escaped_tax)


def _prorated(priced: Priced) -> Iterator[Guess]:
    quantities, period = priced.quantities, priced.period
    did = "charged a whole month" if quantities.partial else "prorated this as an opening or closing bill"
    flipped = priced.total_with(quantities=replace(quantities, partial=not quantities.partial))
    yield Finding.PRORATION, f"The old system seems to have {did}.", flipped

    fixed = priced.sum_of(LineKind.FIXED)
    share = priced.tariff.monthly_share(period, partial=quantities.partial, months=quantities.months)
    monthly = fixed * share.denominator / share.numerator
    lengths = {str(n): Decimal(n) for n in (30, *(month_of(day).days for day in (period.start, period.last_day)))}
    for length, whole in {**lengths, "365/12": Decimal(365) / 12}.items():
        # Some systems count both read dates.
        for days in (period.days, period.days + 1):
            why = f"The old system seems to have charged {days} days of a month of {length}."
            yield Finding.PRORATION, why, priced.total + (monthly * days / whole - fixed) * priced.markup

    spans = priced.tariff.spans(period)
    for span in spans if len(spans) > 1 else ():
        why = f"The rates changed in this period, and the old system seems to have used {_from(span.version)} for all."
        yield Finding.PRORATION, why, priced.total_with(_always(priced.tariff, span.version))


def _other_terms(priced: Priced) -> Iterator[Guess]:
    quantities = priced.quantities
    if quantities.prior_peak_kw:
        unratcheted = priced.total_with(quantities=replace(quantities, prior_peak_kw=None))
        yield Finding.DEMAND, "The old system seems not to have applied the ratchet.", unratcheted
    charges = priced.tariff.spans(priced.period)[-1].version.charges
    sizes = {size for each in (*charges.fixed, *charges.usage) for variant in each.variants for size in variant.sizes}
    for size in sorted(sizes.union(*(chart.by_size for chart in priced.tariff.charts if quantities.meter_size))):
        total = priced.total_with(quantities=replace(quantities, meter_size=size))
        yield Finding.ANOTHER_RATE, f"The old bill is what a meter size of {size} would pay.", total


def _other_rates(priced: Priced, others: Iterable[Tariff]) -> Iterator[Guess]:
    for version in reversed(priced.tariff.versions):
        total = priced.total_with(_always(priced.tariff, version))
        yield Finding.ANOTHER_RATE, f"The old bill follows {_from(version)}.", total
    for other in others:
        why = f"The old bill is what schedule {other.code}, {other.name}, would charge."
        yield Finding.ANOTHER_RATE, why, priced.total_with(other)


def _always(tariff: Tariff, version: Version) -> Tariff:
    return replace(tariff, versions=(replace(version, start=date.min, end=date.max),))


def _from(version: Version) -> str:
    return f"the rates from {long_date(version.start)}"
