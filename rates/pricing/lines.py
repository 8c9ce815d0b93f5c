"""Makes lines that are exact to the cent, and that a customer can recompute."""

from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

from core.figures import number, unit_price
from core.money import cents
from rates.pricing.rows import Row
from rates.pricing.tariff import Span
from rates.pricing.values import CannotPrice, Line, LineKind

ZERO, ONE = Decimal(0), Decimal(1)
_SHOWN = (
    *((Decimal(step), ROUND_HALF_UP) for step in ("1e-4", "1e-6", "1e-8")),
    *((Decimal("1e-8"), rounding) for rounding in (ROUND_UP, ROUND_DOWN)),
)


def line(
    kind: LineKind, description: str, quantity: Decimal, unit: str, price: Decimal, citation: str, over: int = 1
) -> Line:
    """A line for `quantity / over` units.

    Dividing last keeps an exact half cent exact. The quantity then shows with the fewest decimals
    that still multiply out to the amount.
    """
    if over == 1:
        return Line(kind, description, quantity, unit, price, cents(quantity * price), citation)
    amount = cents(quantity * price / over)
    for step, rounding in _SHOWN:
        shown = (quantity / over).quantize(step, rounding)
        if cents(shown * price) == amount:
            break
    return Line(kind, description, shown.normalize() + 0, unit, price, amount, citation)


def row_line(kind: LineKind, row: Row, span: Span, what: str, quantity: Decimal, unit: str, over: int = 1) -> Line:
    """The span's share of `quantity / over` units at the row's price."""
    price = price_of(row)
    if row.per != 1 and price:
        what, price = f"{what}, at {unit_price(price)} per {row.per:,} {unit}", price / row.per
    if span.days != span.whole:
        what, quantity, over = what + days_note(span), quantity * span.days, over * span.whole
    return line(kind, what, quantity, unit, price, row.citation, over)


def percent_line(
    kind: LineKind, name: str, percent: Decimal, base: Decimal, citation: str, span: Span | None = None
) -> Line:
    what, over = f"{name}, {number(percent)}%", 1
    if span and span.days != span.whole:
        what, base, over = what + days_note(span), base * span.days, span.whole
    return line(kind, what, base, "dollars", percent / 100, citation, over)


def days_note(span: Span) -> str:
    return f" ({span.days} of {span.whole} days, from {span.start:%b} {span.start.day})"


def price_of(row: Row) -> Decimal:
    if row.price is None:
        raise CannotPrice(f"The price of “{row.name}” is still to be entered.")
    return row.price


def sum_of(lines: Iterable[Line]) -> Decimal:
    return sum([each.amount for each in lines], Decimal("0.00"))
