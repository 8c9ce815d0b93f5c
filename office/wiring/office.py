from collections.abc import Iterator

from celery.schedules import crontab
from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import ACTIONS, HOME_FLAGS, Action, Flag, Group
from billing.runs import stalled_runs
from core import clock
from core.jobs import schedule
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS, Report
from office import outgrown, tasks
from office.health import daily_job_trouble
from rates.models.schedules import Schedule


def stopped_work(request: HttpRequest) -> Iterator[Flag]:
    for run in stalled_runs():
        yield Flag(f"The {run} billing run has stalled. Is a worker running?", "danger", run.get_absolute_url())
    if trouble := daily_job_trouble(clock.now()):
        yield Flag(trouble, "danger", reverse("office:daily"))


MENU.add(MenuItem(Section.DESK, "Today", "office:home"), MenuItem(Section.DESK, "Accounts", "office:accounts"), order=0)
MENU.add(MenuItem(Section.DESK, "Reports", "office:reports"), order=90)
MENU.add(MenuItem(Section.MONEY, "Verify the books", "office:verify"), order=90)
MENU.add(MenuItem(Section.OFFICE, "Daily job", "office:daily"), MenuItem(Section.OFFICE, "Audit trail", "office:audit"))
ACTIONS.add(
    Action(Group.CUSTOMER, "Whole history", "office:account-history"),
    Action(Group.CUSTOMER, "Changes to the record", "office:account-changes"),
    order=95,
)
HOME_FLAGS.add(stopped_work, order=0)
REPORTS.add(
    Report(
        "outgrown",
        "Outgrown schedules",
        "Services whose load in the last 12 months passed their schedule's limits, or whose power factor is too low.",
        outgrown.COLUMNS,
        outgrown.outgrown,
        when=lambda request: Schedule.objects.filter(outgrown.HAS_LIMITS).exists(),
    )
)

# Hourly until the day is done, starting after the hours that a change of the clocks repeats or skips.
schedule(tasks.catch_up_daily.name, crontab(hour="3-23", minute=5))
