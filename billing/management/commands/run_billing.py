import time
from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.conf import settings

from billing.models.runs import WORKING_STAGES, BillingRun, Outcome
from billing.run_counts import progress, run_counts
from billing.runs import finish, stalled_runs, start_drafting, start_posting
from billing.tasks import enqueue
from core import clock
from core.commands import MeterbookCommand
from core.figures import count
from core.money import dollars

HELD_SHOWN = 20
SECONDS_BETWEEN_NUDGES = 60


def month(text: str) -> date:
    return date.fromisoformat(f"{text}-01")


class Command(MeterbookCommand):
    help = "Drafts today's bills. With --post, also posts, renders and delivers those that are not held."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--post", action="store_true", help="post the bills that are not held")
        parser.add_argument("--no-documents", action="store_true", help="make no PDFs and send no email")
        parser.add_argument("--month", type=month, metavar="YYYY-MM", help="finish an earlier month, not this one")

    def handle(self, *args: Any, **options: Any) -> None:
        today = clock.today()
        for interrupted in BillingRun.objects.filter(stage__in=WORKING_STAGES):
            self.stderr.write(f"Finishing the {interrupted} run, which was under way.")
            self._wait_for(interrupted)
        run = self._wait_for(start_drafting(today, options["month"]))
        earlier = run_counts(run).posted
        if options["post"]:
            run = self._wait_for(start_posting(run, today, with_documents=not options["no_documents"]))
        self._report(run, earlier)

    def _wait_for(self, run: BillingRun) -> BillingRun:
        if not settings.REDIS_URL:
            return finish(run)
        enqueue(run)
        said, nudged = "", time.monotonic()
        while (run := BillingRun.objects.get(pk=run.pk)).is_working:
            if (state := "{}: {done} of {all} parts".format(run.get_stage_display(), **progress(run))) != said:
                self.stderr.write(said := state)
            if time.monotonic() - nudged > SECONDS_BETWEEN_NUDGES and stalled_runs().exists():
                self.stderr.write("Nothing has moved for a while. Is a worker running?")
                enqueue(run)
                nudged = time.monotonic()
            time.sleep(0.2)
        return run

    def _report(self, run: BillingRun, earlier: int) -> None:
        counts = run_counts(run)
        self.stdout.write(
            f"{run}: {counts.posted - earlier:,} posted now, {earlier:,} posted earlier, "
            f"{counts.ready:,} ready to post, {counts.held:,} held, {counts.not_due:,} with nothing to bill.\n"
            f"Posted {dollars(counts.posted_total)}; ready {dollars(counts.ready_total)}. "
            f"{count(counts.services, 'service')}: {counts.services_billed:,} billed, "
            f"{counts.services_held:,} held, {counts.services_left_off:,} left off with a reason."
        )
        for item in run.items.filter(outcome=Outcome.HELD).select_related("account")[:HELD_SHOWN]:
            self.stderr.write(f"Held {item.account.number}: {item.reason}")
        if counts.held > HELD_SHOWN:
            self.stderr.write("`report exceptions` lists all the held accounts.")
