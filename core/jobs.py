"""Background jobs: how they sign their changes, and when the scheduler starts them."""

from datetime import timedelta
from typing import Any

from celery import current_app, signature
from celery.contrib.django.task import DjangoTask
from celery.schedules import crontab

from core.actor import acting_as


class Job(DjangoTask):
    """The base of every task. In a worker, it signs what it changes with the task's name."""

    def __call__(self, *args: Any, **options: Any) -> Any:
        if self.request.called_directly or self.request.is_eager:
            return self.run(*args, **options)
        with acting_as(f"{self.name.rpartition('.')[2]} job"):
            return self.run(*args, **options)


def schedule(task_name: str, when: timedelta | crontab) -> None:
    """Have the scheduler start a task: `schedule(poll.name, timedelta(minutes=5))`, from a wiring module."""
    if isinstance(when, timedelta):
        # While no worker runs, the starts of a frequent task must not pile up.
        seconds = when.total_seconds()
        current_app.add_periodic_task(seconds, signature(task_name), name=task_name, expires=seconds)
    else:
        current_app.add_periodic_task(when, signature(task_name), name=task_name)
