"""Simple interest on a deposit, by days over 365, at each calendar year's rate."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from core.money import Money, usd
from rates.policy import MissingFigure, Setting, decimal, whole

DAYS_IN_YEAR = 365


def _rates_by_year(text: str) -> dict[int, Decimal]:
    pairs = (line.partition("=") for line in text.splitlines() if line.strip())
    try:
        return {whole(year.strip()): decimal(percent.strip()) for year, _, percent in pairs}
    except ValueError:
        raise ValueError("Enter a year and its percent on each line, such as 2026 = 3.54.") from None


INTEREST_RATES = Setting(
    "deposit_interest_rates",
    "Interest on deposits, percent by year",
    _rates_by_year,
    "A line for each year, such as 2026 = 3.54. Add the new year's each January 15.",
)


@dataclass(frozen=True)
class YearsInterest:
    year: int
    percent: Decimal
    days: int
    amount: Money


def interest(held: Sequence[tuple[date, Money]], until: date, rates: Mapping[int, Decimal]) -> list[YearsInterest]:
    """`held` is how much was held from each day on, oldest first. The day `until` earns nothing."""
    days: dict[int, int] = defaultdict(int)
    dollar_days: dict[int, Decimal] = defaultdict(Decimal)
    for (start, amount), (end, _) in pairwise([*held, (until, usd(0))]):
        for year in range(start.year, end.year + 1):
            span = (min(end, date(year + 1, 1, 1)) - max(start, date(year, 1, 1))).days
            if amount and span > 0:
                days[year] += span
                dollar_days[year] += amount.amount * span
    if missing := [str(year) for year in days if year not in rates]:
        raise MissingFigure(f"The setting “{INTEREST_RATES.label}” has no rate for {', '.join(missing)}.")
    return [
        YearsInterest(year, rates[year], days[year], usd(dollar_days[year] * rates[year] / (100 * DAYS_IN_YEAR)))
        for year in days
    ]
