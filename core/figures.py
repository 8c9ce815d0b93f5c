"""Quantities, prices and dates as people read them."""

from datetime import date
from decimal import Decimal


def number(value: Decimal | int) -> str:
    """1,150 or 72.5: grouped, with no trailing zeros."""
    return f"{Decimal(value).normalize() + 0:,f}"


def unit_price(value: Decimal) -> str:
    """Every digit of a price, and at least the cents: $0.0623, $35.50."""
    places = max(2, -int(value.normalize().as_tuple().exponent))
    return f"{'-' if value < 0 else ''}${abs(value):,.{places}f}"


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def short_date(day: date) -> str:
    return f"{day:%b} {day.day}, {day.year}"


def count(many: int, noun: str, plural: str = "") -> str:
    return f"{many:,} {noun if many == 1 else plural or noun + 's'}"
