"""Fixed charges, and the minimums that are counted in the same way."""

from collections.abc import Iterator
from decimal import Decimal

from core.periods import Period
from rates.pricing.attributes import needed
from rates.pricing.lines import ONE, row_line
from rates.pricing.rows import YEARLY, Basis
from rates.pricing.tariff import Charge, Span, Tariff, chart_on
from rates.pricing.values import Line, LineKind, Quantities

# The attribute that a basis counts, if any, and its unit for one and for several.
_COUNTS: dict[Basis, tuple[str | None, str, str]] = {
    Basis.MONTH: (None, "month", "months"),
    Basis.DAY: (None, "day", "days"),
    Basis.YEAR: (None, "year", "years"),
    Basis.BILL: (None, "bill", "bills"),
    Basis.CYCLE: (None, "cycle", "cycles"),
    Basis.FIXTURE: ("fixtures", "fixture", "fixtures"),
    Basis.LOT: ("lots", "lot", "lots"),
    Basis.METER_EQUIVALENT: ("meter_size", "meter equivalent", "meter equivalents"),
    Basis.FORECAST_KW: ("forecast_kw", "kW", "kW"),
    Basis.SQUARE_FEET: ("square_feet", "square feet", "square feet"),
    Basis.SESSION: ("sessions", "session", "sessions"),
    Basis.MONTHLY_MINIMUM: (None, "month", "months"),
    Basis.DAILY_MINIMUM: (None, "day", "days"),
    Basis.YEARLY_MINIMUM: (None, "year", "years"),
    Basis.HORSEPOWER_MINIMUM: ("horsepower", "horsepower", "horsepower"),
}
_DAILY = frozenset({Basis.DAY, Basis.DAILY_MINIMUM})
_ONCE = frozenset({Basis.BILL, Basis.SESSION})


def attribute_counted(basis: Basis) -> str | None:
    return _COUNTS[basis][0]


def fixed_lines(tariff: Tariff, charge: Charge, span: Span, period: Period, quantities: Quantities) -> Iterator[Line]:
    if not quantities.months:
        return
    attribute, one, several = _COUNTS[charge.basis]
    count: Decimal
    if attribute == "meter_size":
        count = chart_on(tariff.charts, span.last_day).equivalent(quantities.meter_size, quantities.traits)
    else:
        count = needed(quantities, attribute, charge.name) if attribute else ONE
    times, over = _times_due(tariff, charge.basis, span, period, quantities)
    what = charge.name
    if over != 1:
        what += f", {times} of {over} days"
    elif attribute and times != 1:
        what += f", {times} {'years' if charge.basis in YEARLY else 'months'}"
    for piece, (row, *_) in span.seasons(charge, quantities):
        unit = several if count * times * piece.days > over * piece.whole else one
        yield row_line(LineKind.FIXED, row, piece, what, count * times, unit, over)


def _times_due(tariff: Tariff, basis: Basis, span: Span, period: Period, quantities: Quantities) -> tuple[int, int]:
    if basis in _DAILY:
        return span.whole, 1
    if basis in YEARLY:
        return max(1, quantities.months // 12), 1
    if basis is Basis.CYCLE:
        return tariff.cycles_in(quantities.months), 1
    if basis in _ONCE:
        return 1, 1
    return span.version.monthly_share(period, partial=quantities.partial, months=quantities.months)
