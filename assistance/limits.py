"""Holds a household's income against a year's limits, and shows the arithmetic."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from assistance.models.certifications import Certification
from assistance.models.limits import MedianIncomeLimit, PovertyGuideline
from core.figures import count, number
from core.money import Money, dollars, usd
from rates.policy import MissingFigure


class MissingLimits(MissingFigure):
    pass


@dataclass(frozen=True)
class Criterion:
    """One condition of a program. `text` says how the household stands, whether it is met or not."""

    met: bool
    text: str


def poverty_limit(year: int, size: int, percent: Decimal) -> Money:
    guideline = PovertyGuideline.objects.filter(year=year).first()
    if guideline is None:
        raise MissingLimits(f"The poverty guideline for {year} has not been entered.")
    return usd(guideline.for_household(size).amount * percent / 100)


def median_limit(year: int, size: int) -> Money:
    limits = MedianIncomeLimit.objects.filter(year=year).first()
    if limits is None:
        raise MissingLimits(f"The median income limits for {year} have not been entered.")
    return limits.for_household(size)


def within_poverty(household: Certification, percent: Decimal) -> Criterion:
    limit = poverty_limit(household.income_year, household.household_size, percent)
    return _held_against(household, limit, f"{number(percent)}% of the poverty guideline")


def within_low_income(household: Certification, percent: Decimal) -> Criterion:
    median = median_limit(household.income_year, household.household_size)
    poverty = poverty_limit(household.income_year, household.household_size, percent)
    how = (
        f"the greater of {dollars(median)} (80% of the area's median income) and "
        f"{dollars(poverty)} ({number(percent)}% of the poverty guideline)"
    )
    return _held_against(household, max(median, poverty), how)


def _held_against(household: Certification, limit: Money, how: str) -> Criterion:
    """Letters quote this, and every role may read a letter, so it leaves out the income itself."""
    met = household.income <= limit
    return Criterion(
        met,
        f"The {household.income_year} income is {'within' if met else 'above'} the limit "
        f"of {dollars(limit)} for {count(household.household_size, 'person', 'people')}, which is {how}.",
    )


def load_guidelines(entries: dict[str, Any]) -> None:
    PovertyGuideline.objects.bulk_create(
        PovertyGuideline(
            year=year, first_person=usd(row["first"]), each_further=usd(row["further"]), citation=row["cite"]
        )
        for year, row in entries.items()
    )


def load_median_limits(entries: dict[str, Any]) -> None:
    MedianIncomeLimit.objects.bulk_create(
        MedianIncomeLimit(
            year=year,
            citation=row["cite"],
            **{f"size_{size}": usd(limit) for size, limit in enumerate(row["sizes"], 1)},
        )
        for year, row in entries.items()
    )
