"""Finds what is wrong with a table of charges, in words for the manager who typed it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, pairwise

from core.figures import number
from rates.pricing.rows import IN_BLOCKS, PERCENTAGES, TABLES, Basis, Row, read_months, read_traits
from rates.pricing.tariff import Charge, Variant, charges_of

# A bill line keeps this many decimals of a price.
_SMALLEST_PRICE = Decimal("1e-8")


def table_faults(rows: Sequence[Row]) -> list[str]:
    """Blank prices are no fault here, since a draft may wait for its figures."""
    faults = [f"“{row.name}”: {fault}" for row in rows for fault in _row_faults(row)]
    if not faults:
        charges = charges_of(rows)
        faults = [fault for charge in charges for fault in _charge_faults(charge)]
        bases = {charge.basis for charge in charges}
        if Basis.POWER_FACTOR in bases and Basis.DEMAND not in bases:
            faults.append("A power-factor adjustment needs a demand charge to adjust.")
    return list(dict.fromkeys(faults))


def blank_prices(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(row.name for row in rows if row.price is None and row.basis != Basis.NEGOTIATED))


def _row_faults(row: Row) -> Iterator[str]:
    try:
        read_traits(row.traits)
        read_months(row.months)
    except ValueError as error:
        yield str(error)
    if row.basis == Basis.POWER_FACTOR:
        if row.over or row.up_to is None or not 0 < row.up_to <= 1:
            yield "Put the power factor to be kept, such as 0.97, under “up to”."
    elif row.basis not in IN_BLOCKS:
        if row.over or row.up_to is not None:
            yield "Only usage and demand come in blocks. Leave “over” and “up to” empty."
    elif row.up_to is not None and row.up_to <= row.over:
        yield f"The block over {number(row.over)} cannot end at {number(row.up_to)}."
    yield from _price_faults(row)


def _price_faults(row: Row) -> Iterator[str]:
    if row.basis == Basis.NEGOTIATED and row.price is not None:
        yield "The price comes from each customer's contract. Leave it empty."
    if row.per != 1 and row.basis in (*PERCENTAGES, *TABLES, Basis.NEGOTIATED):
        yield f"This figure cannot be for every {row.per:,} units."
    if row.price and row.price / (100 if row.basis in PERCENTAGES else row.per) % _SMALLEST_PRICE:
        yield "The price has more decimal places than a bill can show."
    if row.price and row.price < 0 and row.basis in (*TABLES, Basis.TAX):
        yield "This figure cannot be negative."


def _charge_faults(charge: Charge) -> Iterator[str]:
    for variant in charge.variants:
        yield from (f"{_named(variant)} {fault}" for fault in _block_faults(charge.basis, variant))
    for one, other in combinations(charge.variants, 2):
        same_sizes = one.sizes & other.sizes or one.sizes == other.sizes
        if same_sizes and one.traits == other.traits and one.months & other.months:
            yield f"{_named(one)} overlaps {_named(other)}: some bills would have two prices."
    if charge.basis in IN_BLOCKS and len({variant.months for variant in charge.variants}) > 1:
        covered = frozenset().union(*(variant.months for variant in charge.variants))
        if left_out := sorted(set(range(1, 13)) - covered):
            months = ", ".join(map(str, left_out))
            yield f"The seasons of “{charge.name}” leave out these months: {months}. Enter 0 if it is free then."


def _block_faults(basis: Basis, variant: Variant) -> Iterator[str]:
    blocks = variant.blocks
    if basis not in IN_BLOCKS:
        if len(blocks) > 1:
            yield "is there twice. Remove one row, or give it another name."
        return
    if blocks[0].over:
        yield f"has a gap: nothing prices the first {number(blocks[0].over)}. Add a block, at 0 if it is free."
    for lower, upper in pairwise(blocks):
        if lower.up_to is None or lower.up_to > upper.over:
            end = "has no end" if lower.up_to is None else f"runs up to {number(lower.up_to)}"
            yield f"has an overlap: one block {end}, but the next starts over {number(upper.over)}."
        elif lower.up_to < upper.over:
            yield f"has a gap: nothing prices what is between {number(lower.up_to)} and {number(upper.over)}."
    if (top := blocks[-1].up_to) is not None and basis not in TABLES:
        yield f"has a gap: nothing prices what is over {number(top)}. Leave the last block's “up to” empty."


def _named(variant: Variant) -> str:
    row = variant.blocks[0]
    return f"“{row.name}”" + (f" ({row.conditions})" if row.conditions else "")
