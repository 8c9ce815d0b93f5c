"""A run in figures. Every active service is billed, held or left off with a reason, and the counts show it."""

from dataclasses import dataclass

from django.db.models import Count, Q, Sum

from billing.models.runs import BillingRun, Outcome
from core.money import Money, money_sum, usd


@dataclass(frozen=True)
class RunCounts:
    # Accounts.
    ready: int
    held: int
    posted: int
    not_due: int
    estimated: int
    ready_total: Money
    posted_total: Money
    services_billed: int
    services_held: int
    services_left_off: int

    @property
    def services(self) -> int:
        return self.services_billed + self.services_held + self.services_left_off


def run_counts(run: BillingRun) -> RunCounts:
    held = Q(outcome=Outcome.HELD)
    found = run.items.aggregate(
        **{outcome.name.lower(): Count("pk", filter=Q(outcome=outcome)) for outcome in Outcome},
        on_estimate=Count("pk", filter=Q(estimated=True)),
        ready_total=money_sum("total", filter=Q(outcome=Outcome.READY)),
        posted_total=money_sum("total", filter=Q(outcome=Outcome.POSTED)),
        services_billed=Sum("services", filter=~held, default=0),
        services_held=Sum("services", filter=held, default=0),
        left_off_count=Sum("services_left_off", default=0),
    )
    return RunCounts(
        ready=found["ready"],
        held=found["held"],
        posted=found["posted"],
        not_due=found["not_due"],
        estimated=found["on_estimate"],
        ready_total=usd(found["ready_total"]),
        posted_total=usd(found["posted_total"]),
        services_billed=found["services_billed"],
        services_held=found["services_held"],
        services_left_off=found["left_off_count"],
    )


def progress(run: BillingRun) -> dict[str, int]:
    return run.chunks.aggregate(all=Count("pk"), done=Count("done_at"))
