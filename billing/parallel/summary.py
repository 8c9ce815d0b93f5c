"""What a parallel run shows."""

from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Count, Min, Q, QuerySet

from accounts.models.services import Service
from billing.models.parallel import Finding, OldBill, ParallelRun
from core.money import Money, money_sum, total, usd


class Group(NamedTuple):
    """One schedule's bills with one finding."""

    code: str
    name: str
    finding: Finding
    bills: int
    old: Money
    new: Money
    example: OldBill

    @property
    def difference(self) -> Money | None:
        return None if self.finding == Finding.UNPRICED else self.new - self.old


@dataclass(frozen=True)
class Summary:
    groups: list[Group]
    # Services that the former system seems not to have billed.
    absent: int

    @property
    def agreeing(self) -> list[Group]:
        return [group for group in self.groups if group.finding == Finding.AGREES]

    @property
    def differing(self) -> list[Group]:
        return [group for group in self.groups if group.finding != Finding.AGREES]

    @property
    def bills(self) -> int:
        return sum(group.bills for group in self.groups)

    @property
    def agree(self) -> int:
        return sum(group.bills for group in self.agreeing)

    @property
    def old(self) -> Money:
        return total(group.old for group in self.groups)

    @property
    def new(self) -> Money:
        return total(group.new for group in self.groups)

    @property
    def is_clean(self) -> bool:
        return not self.differing and not self.absent


def summarize(run: ParallelRun) -> Summary:
    sums = {"bills": Count("pk"), "was": money_sum("old"), "now": money_sum("new"), "example": Min("pk")}
    rows = run.bills.values("schedule__code", "schedule__name", "finding").annotate(**sums)
    rows = rows.order_by("schedule__code", "-bills", "finding")
    examples = OldBill.objects.in_bulk([row["example"] for row in rows])
    groups = [
        Group(
            code=row["schedule__code"],
            name=row["schedule__name"],
            finding=Finding(row["finding"]),
            bills=row["bills"],
            old=usd(row["was"]),
            new=usd(row["now"] or 0),
            example=examples[row["example"]],
        )
        for row in rows
    ]
    return Summary(groups, absent_services(run).count())


def absent_services(run: ParallelRun) -> QuerySet[Service]:
    """In service as the month began, and due a bill every month, but with none in the run."""
    due = Q(schedule__billing_month=None, schedule__cycle_months=1) | Q(schedule__billing_month=run.month.month)
    served = Service.objects.filter(due, start_date__lt=run.month).exclude(end_date__lt=run.month)
    return served.exclude(pk__in=run.bills.values("service"))
