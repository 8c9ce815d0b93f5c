"""Billing demand, its ratchet, and the power-factor adjustment."""

from decimal import Decimal

from core.figures import number
from core.money import cents
from rates.pricing.attributes import needed
from rates.pricing.blocks import block_lines
from rates.pricing.lines import percent_line, price_of, sum_of
from rates.pricing.tariff import Span, Version
from rates.pricing.values import Line, LineKind, Quantities


def power_factor(kwh: Decimal | None, kvarh: Decimal | None) -> Decimal | None:
    """To two places, half-up. There is none without energy or without a kVARh reading."""
    if not kwh or kvarh is None:
        return None
    return cents(kwh / (kwh * kwh + kvarh * kvarh).sqrt())


def billing_demand(version: Version, quantities: Quantities, charge: str) -> tuple[Decimal, str]:
    """The kW to bill, and a note on why where that is not what was measured."""
    kw, note = needed(quantities, "kw", charge), ""
    if version.ratchet_percent and (peak := quantities.prior_peak_kw):
        floor = peak * version.ratchet_percent / 100
        if floor > kw and floor >= (version.ratchet_lapse_kw or 0):
            kw, note = floor, f", {number(version.ratchet_percent)}% of the earlier peak of {number(peak)} kW"
    if quantities.restricted_kw is not None and quantities.restricted_kw < kw:
        kw, note = quantities.restricted_kw, ", as restricted"
    return kw, note


def demand_lines(span: Span, quantities: Quantities) -> list[Line]:
    lines = []
    for charge in span.version.charges.demand:
        kw, note = billing_demand(span.version, quantities, charge.name)
        for piece, blocks in span.seasons(charge, quantities):
            lines += block_lines(LineKind.DEMAND, blocks, piece, kw, "kW", note=note)
    return lines + _power_factor_lines(span, quantities, sum_of(lines))


def _power_factor_lines(span: Span, quantities: Quantities, demand_charge: Decimal) -> list[Line]:
    factor = power_factor(quantities.usage, quantities.kvarh)
    if factor is None or not demand_charge:
        return []
    lines, least_kva = [], span.version.power_factor_kva
    for charge in span.version.charges.power_factor:
        for row in charge.plain or charge.blocks_for(quantities, span.last_day.month):
            points = ((row.up_to or 0) - factor) * 100
            if points > 0 and (not least_kva or needed(quantities, "kva", row.name) >= least_kva):
                what = f"{row.name} at {factor}"
                lines.append(
                    percent_line(LineKind.POWER_FACTOR, what, points * price_of(row), demand_charge, row.citation)
                )
    return lines
