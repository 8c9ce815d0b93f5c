"""Spreads a quantity over a charge's blocks."""

from decimal import Decimal
from functools import lru_cache

from core.figures import number
from rates.pricing.lines import ZERO, row_line
from rates.pricing.tariff import Blocks, Span
from rates.pricing.values import Line, LineKind


def block_lines(
    kind: LineKind,
    blocks: Blocks,
    span: Span,
    quantity: Decimal,
    unit: str,
    *,
    scale: Decimal | int = 1,
    lots: Decimal | int = 1,
    note: str = "",
) -> list[Line]:
    """A line for each block that the quantity reaches.

    Every limit is multiplied by `scale`. A free first block is an allowance: each lot brings its own,
    and the blocks above it keep their size.
    """
    first = blocks[0]
    if first.up_to is None:
        return [row_line(kind, first, span, first.name + note, quantity, unit)] if quantity else []
    more_allowed = first.up_to * (lots - 1) if first.price == 0 else ZERO
    lines, low = [], ZERO
    for row in blocks:
        if quantity <= low:
            break
        high = None if row.up_to is None else (row.up_to + more_allowed) * scale
        reached = quantity if high is None else min(quantity, high)
        if reached > low:
            what = _describe(row.name, low, high, unit, included=row is first and row.price == 0)
            lines.append(row_line(kind, row, span, what + note, reached - low, unit))
        low = reached
    return lines


@lru_cache(maxsize=2048)
def _describe(name: str, low: Decimal, high: Decimal | None, unit: str, *, included: bool) -> str:
    if high is None:
        return f"{name}, over {number(low)} {unit}"
    return f"{name}, {'next' if low else 'first'} {number(high - low)} {unit}{' included' if included else ''}"
