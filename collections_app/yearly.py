"""A day that comes every year, such as November 15."""

from calendar import month_name
from datetime import date
from typing import NamedTuple


class YearlyDay(NamedTuple):
    month: int
    day: int

    def __str__(self) -> str:
        return f"{month_name[self.month]} {self.day}"

    def on_or_after(self, day: date) -> date:
        return date(day.year + (self < (day.month, day.day)), *self)

    def on_or_before(self, day: date) -> date:
        return date(day.year - (self > (day.month, day.day)), *self)


def yearly_day(text: str) -> YearlyDay:
    try:
        month, day = text.split()
        # In a year that is no leap year, so that every year has it.
        found = date(2001, list(month_name).index(month.capitalize()), int(day))
    except ValueError:
        raise ValueError("Enter a month and a day, such as November 15.") from None
    return YearlyDay(found.month, found.day)
