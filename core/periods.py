"""Spans of days, and month arithmetic."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta

from core.figures import short_date
from core.refusals import Refusal

DAY = timedelta(days=1)


class BadPeriod(Refusal):
    pass


@dataclass(frozen=True, slots=True)
class Period:
    """From `start` up to, not including, `end`."""

    start: date
    end: date

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise BadPeriod(f"The period must end after it starts: {self}.")

    def __str__(self) -> str:
        return f"{short_date(self.start)} to {short_date(self.end)}"

    def __contains__(self, day: date) -> bool:
        return self.start <= day < self.end

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def last_day(self) -> date:
        return self.end - DAY


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last day if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def months_between(earlier: date, later: date) -> int:
    """Calendar months apart, whatever the days."""
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def month_of(day: date) -> Period:
    first = day.replace(day=1)
    return Period(first, add_months(first, 1))
