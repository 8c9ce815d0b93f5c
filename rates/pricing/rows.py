"""A row of a tariff: one charge, or one block of a charge."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import TextChoices

from rates.pricing.meter_sizes import size_key


class Basis(TextChoices):
    """What a row's figure is multiplied by."""

    MONTH = "month", "Each month"
    DAY = "day", "Each day"
    YEAR = "year", "Each year"
    BILL = "bill", "Each bill"
    CYCLE = "cycle", "Each billing cycle"
    FIXTURE = "fixture", "Each fixture, monthly"
    LOT = "lot", "Each lot, monthly"
    METER_EQUIVALENT = "meter-equivalent", "Each meter equivalent, monthly"
    FORECAST_KW = "forecast-kw", "Forecast kW, monthly"
    SQUARE_FEET = "square-feet", "Square feet, monthly"
    SESSION = "session", "Each charging session"

    USAGE = "usage", "Usage"
    DAILY_USAGE = "daily-usage", "Usage, in blocks a day"
    USAGE_PER_KW = "usage-per-kw", "Usage, in blocks for each kW"
    NEGOTIATED = "negotiated", "Usage, at the contract's price"

    DEMAND = "demand", "Billing demand"
    POWER_FACTOR = "power-factor", "% of demand for each point of power factor short"

    MONTHLY_MINIMUM = "monthly-minimum", "Minimum a month"
    DAILY_MINIMUM = "daily-minimum", "Minimum a day"
    YEARLY_MINIMUM = "yearly-minimum", "Minimum a year"
    HORSEPOWER_MINIMUM = "horsepower-minimum", "Minimum a year for each horsepower"

    SURCHARGE = "surcharge", "% added to the charges"
    TAX = "tax", "% of tax"

    AMPS_120 = "amps_120", "Usage assessed by amps at 120 V"
    AMPS_240 = "amps_240", "Usage assessed by amps at 240 V"
    WATTS = "watts", "Usage assessed by watts"


FIXED = (
    *(Basis.MONTH, Basis.DAY, Basis.YEAR, Basis.BILL, Basis.CYCLE, Basis.FIXTURE, Basis.LOT),
    *(Basis.METER_EQUIVALENT, Basis.FORECAST_KW, Basis.SQUARE_FEET, Basis.SESSION),
)
USAGE = (Basis.USAGE, Basis.DAILY_USAGE, Basis.USAGE_PER_KW, Basis.NEGOTIATED)
MINIMUMS = (Basis.MONTHLY_MINIMUM, Basis.DAILY_MINIMUM, Basis.YEARLY_MINIMUM, Basis.HORSEPOWER_MINIMUM)
YEARLY = (Basis.YEAR, Basis.YEARLY_MINIMUM, Basis.HORSEPOWER_MINIMUM)
PERCENTAGES = (Basis.POWER_FACTOR, Basis.SURCHARGE, Basis.TAX)
# Look-up tables. Each is named for the service attribute that it is looked up by.
TABLES = (Basis.AMPS_120, Basis.AMPS_240, Basis.WATTS)
IN_BLOCKS = (Basis.USAGE, Basis.DAILY_USAGE, Basis.USAGE_PER_KW, Basis.DEMAND, *TABLES)


@dataclass(frozen=True, slots=True)
class Row:
    """Rows with one name and basis are one charge. Those that also share their conditions are its blocks.

    `price` is in dollars for every `per` units; in a percentage it is the percent, and in a look-up table the
    usage assessed. A block covers what is above `over`, up to and including `up_to`. On a power-factor row,
    `up_to` is the power factor to be kept.
    """

    name: str
    basis: Basis
    price: Decimal | None
    per: int = 1
    over: Decimal = Decimal(0)
    up_to: Decimal | None = None
    # The conditions, as staff type them: "5/8, 3/4"; "city_limits = inside; zone = 2"; "6-9, 12".
    meter_sizes: str = ""
    traits: str = ""
    months: str = ""
    citation: str = ""

    @property
    def conditions(self) -> str:
        sizes = self.meter_sizes and f"meter size {self.meter_sizes}"
        return "; ".join(filter(None, (sizes, self.traits, self.months and f"months {self.months}")))


def read_sizes(text: str) -> frozenset[str]:
    return frozenset(size_key(size) for size in text.split(",") if size.strip())


def trait_key(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


def read_traits(text: str) -> frozenset[tuple[str, str]]:
    pairs = [[trait_key(side) for side in part.split("=", 1)] for part in text.split(";") if part.strip()]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise ValueError("Write a condition like “city limits = inside”, with a semicolon before another.")
    return frozenset((name, value) for name, value in pairs)


def read_months(text: str) -> frozenset[int]:
    """A range may run over the new year, as 11-3 does. No text means every month."""
    months: set[int] = set()
    for part in (text.strip() or "1-12").replace("–", "-").split(","):
        ends = [end.strip() for end in part.split("-")]
        if len(ends) > 2 or not all(end.isdecimal() and 1 <= int(end) <= 12 for end in ends):
            raise ValueError("Write months as numbers from 1 to 12, like “6-9” or “1, 2, 12”.")
        first, last = int(ends[0]), int(ends[-1])
        months.update((first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1))
    return frozenset(months)
