"""What a reader makes of a file, and the checks that every reader shares."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.refusals import Refusal
from rates.models.schedules import Commodity, CustomerClass
from rates.pricing.faults import table_faults
from rates.pricing.rows import Row

# As many as a draft's page can save.
MOST_ROWS = 900
PRICE_PLACES, LIMIT_PLACES = 8, 4

_NUMBER = re.compile(r"[-+]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})(e[-+]?\d{1,2})?", re.IGNORECASE | re.ASCII)
_LARGEST = 10**10
# A difference this small is the noise of binary fractions, as in 0.30000000000000004.
_NOISE = Fraction(1, 10**12)


class BadTariff(Refusal):
    pass


@dataclass(frozen=True)
class PublishedSchedule:
    # What follows the file's name in the code. It is empty where a file holds one schedule.
    part: str
    name: str
    commodity: Commodity
    customer_class: CustomerClass
    unit: str
    rows: list[Row]
    cycle_months: int = 1
    # The version's other fields.
    terms: dict[str, Any] = field(default_factory=dict)


@dataclass
class Reading:
    schedules: list[PublishedSchedule] = field(default_factory=list)
    start: date | None = None
    # Why there is no start, where the file gives one that cannot be read.
    start_fault: str = ""
    citation: str = ""
    warnings: list[str] = field(default_factory=list)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def figure(self, value: Fraction, what: str, places: int = PRICE_PLACES) -> Decimal:
        """As a schedule stores it."""
        if abs(value) >= _LARGEST:
            raise BadTariff(f"A figure of {what} is too large.")
        kept = round(value, places)
        if abs(kept - value) > _NOISE:
            self.warn(f"A figure of {what} is kept to {places} decimal places.")
        return (Decimal(kept.numerator) / kept.denominator).normalize() + 0


def as_number(text: object) -> Fraction | None:
    return Fraction(text.strip()) if isinstance(text, str) and _NUMBER.fullmatch(text.strip()) else None


def words(text: object, longest: int = 60) -> str:
    """A file's own words, fit to store and to print."""
    printable = "".join(each if each.isprintable() else " " for each in text) if isinstance(text, str) else ""
    plain = " ".join(printable.split())
    return plain if len(plain) <= longest else f"{plain[: longest - 1]}…"


def checked(rows: list[Row]) -> list[Row]:
    if len(rows) > MOST_ROWS:
        raise BadTariff(f"It has more than the limit of {MOST_ROWS} prices.")
    if any(len(row.traits) > 300 for row in rows):
        raise BadTariff("The conditions of one price are too long to keep.")
    if faults := table_faults(rows):
        raise BadTariff(" ".join(faults[:3]))
    return rows
