"""Reports. Each is a page, an export and `report NAME`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.http import HttpRequest

from core.duties import Duty
from core.hooks import Hook
from core.periods import Period


@dataclass(frozen=True)
class Asked:
    """What a report is asked for. Without `start`, a report on a span of days covers all of them."""

    today: date
    start: date | None = None

    def covers(self, day: date) -> bool:
        return day <= self.today and (self.start is None or day >= self.start)

    @property
    def period(self) -> Period:
        return Period(self.start or date.min, date.fromordinal(self.today.toordinal() + 1))


@dataclass(frozen=True)
class Report:
    name: str
    title: str
    description: str
    columns: Sequence[str]
    # Cells are text, dates, Money, Decimals or flags.
    rows: Callable[[Asked], Iterable[Sequence[object]]]
    duty: Duty = Duty.VIEW
    # Whether it covers a span of days, and so takes a start date.
    spans_days: bool = False
    when: Callable[[HttpRequest], bool] = lambda request: True
    # For one that takes a last day, and no first.
    as_of_a_day: bool = False


REPORTS: Hook[Report] = Hook()
