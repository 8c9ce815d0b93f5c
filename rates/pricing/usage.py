"""Charges for energy or water, metered or assessed from a nameplate."""

from dataclasses import replace
from decimal import Decimal

from core.figures import number
from rates.pricing.attributes import LABELS, needed
from rates.pricing.blocks import block_lines
from rates.pricing.demand import billing_demand
from rates.pricing.lines import price_of
from rates.pricing.rows import Basis
from rates.pricing.tariff import Charge, Span, Tariff
from rates.pricing.values import CannotPrice, Line, LineKind, Quantities


def usage_lines(tariff: Tariff, span: Span, quantities: Quantities) -> list[Line]:
    charges = span.version.charges
    if not charges.usage:
        return []
    if charges.tables:
        monthly, note = _assessed(span, quantities)
        usage, cycles = monthly * quantities.months, quantities.months
    elif quantities.usage is None and tariff.meter_optional:
        return []
    else:
        usage, cycles, note = needed(quantities, "usage", charges.usage[0].name), quantities.cycles, ""
    lots = quantities.lots if quantities.lots != 1 and any(each.basis == Basis.LOT for each in charges.fixed) else 1
    lines = []
    for charge in charges.usage:
        scale = _scale(charge, span, quantities, tariff.cycles_in(cycles))
        for piece, blocks in span.seasons(charge, quantities):
            if charge.basis is Basis.NEGOTIATED:
                blocks = (replace(blocks[0], price=needed(quantities, "contract_rate", charge.name)),)
            lines += block_lines(LineKind.USAGE, blocks, piece, usage, tariff.unit, scale=scale, lots=lots, note=note)
    return lines


def _scale(charge: Charge, span: Span, quantities: Quantities, cycles: int) -> Decimal | int:
    """What the charge's block limits are multiplied by."""
    if charge.basis is Basis.DAILY_USAGE:
        return span.whole
    if charge.basis is Basis.USAGE_PER_KW:
        return billing_demand(span.version, quantities, charge.name)[0] * cycles
    return cycles


def _assessed(span: Span, quantities: Quantities) -> tuple[Decimal, str]:
    """A month's usage from the look-up table. A rating between two columns takes the higher."""
    tables = span.version.charges.tables
    rated = [table for table in tables if getattr(quantities, table.basis)]
    if len(rated) != 1:
        ratings = ", ".join(LABELS[table.basis] for table in tables)
        raise CannotPrice(f"“{tables[0].name}” needs exactly one of these: {ratings}.")
    table = rated[0]
    rating, label = getattr(quantities, table.basis), LABELS[table.basis]
    for row in table.plain or table.blocks_for(quantities, span.last_day.month):
        if row.up_to is None or rating <= row.up_to:
            return price_of(row), f", assessed for {number(rating)} {label}"
    raise CannotPrice(f"{number(rating)} {label} is past the end of the table “{table.name}”.", field=table.basis)
