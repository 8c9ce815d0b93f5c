"""Dollars and cents: the one place that rounds, splits, sums and prints them."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db.models import DecimalField, Sum
from django.db.models.expressions import Combinable, Func
from django.db.models.functions import Coalesce, Round
from djmoney.money import Money

__all__ = ["CENT", "ZERO", "Money", "cents", "dollars", "money_sum", "split", "total", "usd"]

CENT = Decimal("0.01")


def cents(amount: Decimal) -> Decimal:
    """Round half-up to the cent. Adding zero turns -0.00 into 0.00."""
    return amount.quantize(CENT, ROUND_HALF_UP) + 0


def usd(amount: Money | Decimal | int | str) -> Money:
    """An amount as whole cents. Pass every product or quotient of money through this."""
    return Money(cents(amount.amount if isinstance(amount, Money) else Decimal(amount)), "USD")


ZERO = usd(0)


def total(amounts: Iterable[Money | Decimal]) -> Money:
    return usd(sum((each.amount if isinstance(each, Money) else each for each in amounts), Decimal(0)))


def split(amount: Money, weights: Sequence[Decimal | int]) -> list[Money]:
    """Share an amount by weight, so that the shares add up to it exactly."""
    whole = sum(weights)
    shares, weighed, given = [], Decimal(0), ZERO
    for weight in weights:
        weighed += weight
        so_far = usd(amount.amount * weighed / whole)
        shares.append(so_far - given)
        given = so_far
    return shares


def money_sum(amount: str | Combinable, **options: Any) -> Func:
    """A sum in SQL, zero over no rows. It is rounded because SQLite adds decimals as floats."""
    field: DecimalField[Decimal, Decimal] = DecimalField(max_digits=16, decimal_places=2)
    return Coalesce(Round(Sum(amount, output_field=field, **options), 2), Decimal(0), output_field=field)


def dollars(amount: Money | Decimal) -> str:
    """As people read it: $1,234.50 or -$12.50."""
    figure = cents(amount.amount if isinstance(amount, Money) else amount)
    return f"{'-' if figure < 0 else ''}${abs(figure):,}"
