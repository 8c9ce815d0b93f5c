"""What goes into pricing, and what comes out. Amounts are plain decimals here, for speed."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from core.refusals import Refusal


class CannotPrice(Refusal):
    pass


class LineKind(StrEnum):
    FIXED = "fixed"
    USAGE = "usage"
    DEMAND = "demand"
    POWER_FACTOR = "power-factor"
    MINIMUM = "minimum"
    SURCHARGE = "surcharge"
    TAX = "tax"
    FEE = "fee"
    DISCOUNT = "discount"
    DONATION = "donation"


class Line(NamedTuple):
    """`amount` is `quantity` times `unit_price`, rounded half-up to the cent."""

    kind: LineKind
    description: str
    quantity: Decimal
    unit: str
    unit_price: Decimal
    amount: Decimal
    citation: str


@dataclass(frozen=True, slots=True)
class Quantities:
    """What was used in a period, and the attributes of the service that used it."""

    usage: Decimal | None = None
    kw: Decimal | None = None
    kvarh: Decimal | None = None
    prior_peak_kw: Decimal | None = None
    sessions: Decimal | None = None

    # An opening or closing period, which the tariff may prorate.
    partial: bool = False
    # How many times the fixed charges fall due: more than once after a month with no bill, and
    # not at all on a bill that only settles usage.
    months: int = 1
    # When one read covers several cycles: their number, the day they began, and the usage
    # charges that earlier bills made for them, which this one takes off.
    cycles: int = 1
    usage_start: date | None = None
    usage_billed: Decimal = Decimal(0)

    meter_size: str = ""
    kva: Decimal | None = None
    fixtures: Decimal = Decimal(1)
    lots: Decimal = Decimal(1)
    amps_120: Decimal | None = None
    amps_240: Decimal | None = None
    watts: Decimal | None = None
    horsepower: Decimal | None = None
    forecast_kw: Decimal | None = None
    contract_rate: Decimal | None = None
    square_feet: Decimal | None = None
    # Any other attribute that a tariff varies by, as (name, value).
    traits: tuple[tuple[str, str], ...] = ()

    # From the customer's contract.
    restricted_kw: Decimal | None = None
    contract_minimum: Decimal | None = None
