from typing import Any

from django.conf import settings

from accounts.mail.outbox import flush_outbox
from core import clock
from core.commands import MeterbookCommand
from office.daily import last_completed_day, run_daily


class Command(MeterbookCommand):
    help = "Runs the daily job (late fees, notices, deadlines) for today, after any days that were missed."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            runs = run_daily(clock.today())
        finally:
            # With Redis there is a worker, which has been sent the letters already.
            if not settings.REDIS_URL:
                flush_outbox()
        for run in runs:
            self.stdout.write(f"{run.day}: {run.summary}")
        if not runs:
            self.stderr.write(f"Nothing was done: the job has already run for a later day, {last_completed_day()}.")
