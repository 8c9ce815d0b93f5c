"""The days on which the office is open: weekdays that are neither a Washington holiday nor an entered closure."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import holidays

from core.models.closures import Closure
from core.periods import DAY, month_of

SATURDAY = 5


@cache
def _legal_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("US", subdiv="WA", years=year))


@dataclass(frozen=True)
class BusinessCalendar:
    closures: frozenset[date] = frozenset()

    @classmethod
    def load(cls) -> "BusinessCalendar":
        return cls(frozenset(Closure.objects.values_list("date", flat=True)))

    def is_holiday(self, day: date) -> bool:
        return day in self.closures or day in _legal_holidays(day.year)

    def is_open(self, day: date) -> bool:
        return day.weekday() < SATURDAY and not self.is_holiday(day)

    def add(self, day: date, business_days: int) -> date:
        """Count business days from `day`, skipping it and including the last. Negative counts back."""
        step = DAY if business_days > 0 else -DAY
        for _ in range(abs(business_days)):
            day += step
            while not self.is_open(day):
                day += step
        return day

    def last_of_month(self, day: date) -> date:
        return self.add(month_of(day).end, -1)
