from contextlib import suppress

from celery import shared_task

from core import clock
from office import daily


@shared_task
def run_daily() -> None:
    # A failure is on record, and the home page shows it.
    with suppress(daily.StepFailed):
        daily.run_daily(clock.today())


@shared_task
def catch_up_daily() -> None:
    if daily.last_completed_day() != clock.today():
        run_daily()
