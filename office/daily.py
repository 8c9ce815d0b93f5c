"""The daily job: every topic's steps, for each day since the last one that was completed."""

import logging
from datetime import date

from django.utils import timezone

from core.actor import acting_as
from core.figures import long_date
from core.models.audit import audit
from core.periods import DAY
from core.refusals import Refusal
from core.routines import DAILY_STEPS
from office.models.daily import DailyRun
from office.turns import turn

ACTOR = "daily job"
log = logging.getLogger(__name__)


class StepFailed(Refusal):
    pass


def run_daily(today: date) -> list[DailyRun]:
    """Catch up through today. If today is done already, its steps are repeated, and find only what is new."""
    with turn("daily"):
        first = first_day_due(today)
        days = [first + DAY * passed for passed in range((today - first).days + 1)]
        return [run_day(day, today) for day in days]


def last_completed_day() -> date | None:
    return DailyRun.objects.exclude(finished_at=None).values_list("day", flat=True).first()


def first_day_due(today: date) -> date:
    """It is after `today` only if the business date has been set back."""
    if unfinished := DailyRun.objects.filter(finished_at=None).last():
        return unfinished.day
    completed = last_completed_day()
    return completed + DAY if completed and completed != today else today


def run_day(day: date, today: date) -> DailyRun:
    """A step that fails stops the day: a later one, such as a late fee, may count on what it would have done."""
    run, _ = DailyRun.objects.update_or_create(day=day, defaults={"started_at": timezone.now(), "finished_at": None})
    with acting_as(ACTOR):
        for step in DAILY_STEPS:
            try:
                run.counts[step.name] = run.counts.get(step.name, 0) + step.run(day, today)
            except Exception as error:
                if not isinstance(error, Refusal):
                    log.exception("The daily step %r failed for %s", step.name, day)
                why = str(error) if isinstance(error, Refusal) else "An unexpected fault, which is in the log."
                run.failure = f"The daily job for {long_date(day)} stopped at “{step.name}”. {why}"
                run.save()
                audit(run.failure)
                raise StepFailed(f"{run.failure} It will start from that day when it is run again.") from error
        run.finished_at, run.failure = timezone.now(), ""
        run.save()
        audit(f"Ran the daily job for {run}. {run.summary}.")
    return run
