"""Prices a period. It touches no database and no clock."""

from collections.abc import Iterable
from decimal import Decimal

from core.figures import number
from core.money import cents, dollars
from core.periods import Period
from rates.pricing import attributes
from rates.pricing.demand import demand_lines
from rates.pricing.fixed import fixed_lines
from rates.pricing.lines import ONE, ZERO, line, percent_line, price_of, sum_of
from rates.pricing.tariff import Charge, Span, Tariff
from rates.pricing.usage import usage_lines
from rates.pricing.values import CannotPrice, Line, LineKind, Quantities


def price(tariff: Tariff, period: Period, quantities: Quantities) -> list[Line]:
    """Fixed charges, usage, demand, minimums, surcharges and taxes, in that order."""
    attributes.check(quantities)
    spans = tariff.spans(period)
    lines: list[Line] = []
    for span in spans:
        _refuse_contract_loads(tariff, span, quantities)
        for charge in span.version.charges.fixed:
            lines += fixed_lines(tariff, charge, span, period, quantities)

    usage_spans = tariff.spans(Period(quantities.usage_start, period.end)) if quantities.usage_start else spans
    for span in usage_spans:
        lines += usage_lines(tariff, span, quantities)
    if quantities.usage_billed:
        charges = usage_spans[-1].version.charges.usage
        citation = charges[0].variants[0].blocks[0].citation if charges else ""
        lines.append(line(LineKind.USAGE, "Less usage already billed", ONE, "", -quantities.usage_billed, citation))

    for span in spans:
        if span.version.charges.demand:
            lines += demand_lines(span, quantities)

    lines += _tariff_minimum(tariff, spans, period, quantities, lines)
    if quantities.contract_minimum:
        times, over = spans[-1].version.monthly_share(period, partial=quantities.partial, months=quantities.months)
        lines += _top_up("Contract minimum", cents(quantities.contract_minimum * times / over), lines, "Contract")

    surcharges = [(span, charge) for span in spans for charge in span.version.charges.surcharges]
    lines += _percentages(LineKind.SURCHARGE, surcharges, quantities, lines)
    taxes = [(span, charge) for span in spans for charge in span.version.charges.taxes]
    return lines + _percentages(LineKind.TAX, taxes, quantities, lines)


def tax_line(name: str, percent: Decimal, lines: Iterable[Line], citation: str) -> Line:
    """A tax on the sum of the lines, so that it is rounded once."""
    return percent_line(LineKind.TAX, name, percent, sum_of(lines), citation)


def _refuse_contract_loads(tariff: Tariff, span: Span, quantities: Quantities) -> None:
    limit = span.version.contract_from_kw
    if limit and attributes.needed(quantities, "forecast_kw", tariff.name) >= limit:
        raise CannotPrice(
            f"From {number(limit)} kW of forecast demand, schedule {tariff.code} has no price. "
            "The service needs its contract's own schedule.",
            field="forecast_kw",
        )


def _tariff_minimum(
    tariff: Tariff, spans: list[Span], period: Period, quantities: Quantities, lines: list[Line]
) -> list[Line]:
    """Of a version's minimums the greatest applies."""
    shares: list[Line] = []
    for span in spans:
        if minimums := span.version.charges.minimums:
            shares += max((list(fixed_lines(tariff, each, span, period, quantities)) for each in minimums), key=sum_of)
    if not shares:
        return []
    name = shares[0].description if len(shares) == 1 else "Minimum charge"
    return _top_up(name, sum_of(shares), lines, shares[-1].citation)


def _top_up(name: str, minimum: Decimal, lines: list[Line], citation: str) -> list[Line]:
    charged = sum_of(lines)
    if charged >= minimum:
        return []
    what = f"{name}: {dollars(minimum)} less {dollars(charged)} charged above"
    return [line(LineKind.MINIMUM, what, ONE, "", minimum - charged, citation)]


def _percentages(
    kind: LineKind, charges: list[tuple[Span, Charge]], quantities: Quantities, lines: list[Line]
) -> list[Line]:
    base = sum_of(lines) if charges else ZERO
    return [
        percent_line(kind, row.name, price_of(row), base, row.citation, piece)
        for span, charge in charges
        for piece, (row, *_) in span.seasons(charge, quantities)
    ]
