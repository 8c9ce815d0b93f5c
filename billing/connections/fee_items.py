"""A line of a quote or an invoice, from the fee schedule."""

from datetime import date
from decimal import Decimal

from billing.chart import GL
from billing.invoices import Item
from core.figures import long_date
from core.money import Money
from rates.policy import MissingFigure, Policy


def fee_item(
    code: str,
    policy: Policy,
    on: date,
    *,
    books: GL,
    fund: str,
    quantity: Decimal | int = 1,
    unit: str = "",
    cost: Money | None = None,
    note: str = "",
) -> Item:
    """`unit` is singular. `cost` is the amount of a fee that is charged at cost."""
    fee = policy.fee(code, on)
    if fee is None:
        raise MissingFigure(f"There is no {code} fee for {long_date(on)}.")
    price = policy.fee_amount(code, on) if cost is None else cost
    units = unit if quantity == 1 or not unit else "feet" if unit == "foot" else f"{unit}s"
    description = f"{fee.name}: {note}" if note else fee.name
    return Item(description, price.amount, books, fund, Decimal(quantity), units, fee.citation, code)
