"""Until a utility's credit policy has been entered, collections waits and says why. It stops nothing else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date

from accounts.models.work import WorkItem
from accounts.work import raise_work
from core.duties import Duty
from core.routines import DailyStep
from rates.policy import MissingFigure


@contextmanager
def skipped_if_unset(name: str, today: date) -> Iterator[None]:
    try:
        yield
    except MissingFigure as missing:
        title, detail = f"Collections skipped a step: {name.lower()}", f"{missing} Enter it under the policy settings."
        key = f"collections-unset:{name}:{today:%Y-%m}"
        raise_work([WorkItem(key=key, date=today, title=title, detail=detail, duty=Duty.RATES)])


def daily_step(name: str, run: Callable[[date, date], int]) -> DailyStep:
    def run_if_set(day: date, today: date) -> int:
        with skipped_if_unset(name, today):
            return run(day, today)
        return 0

    return DailyStep(name, run_if_set)
