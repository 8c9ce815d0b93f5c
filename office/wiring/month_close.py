from collections.abc import Iterator

from billing.books.closing import UNFINISHED
from core.figures import long_date
from core.periods import Period
from office.daily import last_completed_day


def daily_job_behind(month: Period) -> Iterator[str]:
    """The days that it has yet to catch up on may bring fees that are dated in the month."""
    done = last_completed_day()
    if done and done < month.last_day:
        yield f"The daily job has run only through {long_date(done)}."


UNFINISHED.add(daily_job_behind)
