"""Whether the work that runs by itself is being done."""

from datetime import datetime, time

from django.utils import timezone

from accounts.models.customers import Account
from core.figures import long_date
from core.models.audit import AuditEntry
from core.periods import DAY
from office.daily import last_completed_day
from office.models.daily import DailyRun

# The scheduler starts the job hours before this.
DAILY_JOB_DUE = time(7)


def daily_job_trouble(now: datetime) -> str:
    """What is wrong with the daily job, if anything is."""
    if failed := DailyRun.objects.filter(finished_at=None).exclude(failure="").last():
        return failed.failure
    due = now.date() if now.time() >= DAILY_JOB_DUE else now.date() - DAY
    if completed := last_completed_day():
        return f"The daily job has not run since {long_date(completed)}." if completed < due else ""
    set_up = AuditEntry.objects.values_list("at", flat=True).last()
    overdue = set_up and timezone.localdate(set_up) < due and Account.objects.exists()
    return "The daily job has never run." if overdue else ""
