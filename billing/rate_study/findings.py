"""What a finished study shows: revenue by schedule, how bills move, and who is hit hardest."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from heapq import nlargest
from itertools import pairwise
from typing import Any

from django.db.models import Count, Max, QuerySet

from billing.models.rate_studies import RateStudy, StudiedService
from core.charts import Bar
from core.money import money_sum

HARDEST_HIT = 10
# The chart takes the narrowest of these bands, in percent, that needs no more than its bars.
_BANDS, _MOST_BARS = (Decimal("0.5"), 1, 2, 5, 10, 25), 9


@dataclass(frozen=True)
class Move:
    """A year's charges to a schedule's services, or to an account."""

    id: int
    code: str
    name: str
    old: Decimal
    new: Decimal
    services: int
    months: int

    @property
    def change(self) -> Decimal:
        return self.new - self.old

    @property
    def monthly_change(self) -> Decimal:
        return self.change / self.months

    @property
    def percent(self) -> Decimal | None:
        return percent_change(self.old, self.new)

    @property
    def percent_shown(self) -> str:
        return "—" if self.percent is None else f"{self.percent:+.1f}%"


@dataclass(frozen=True)
class Findings:
    schedules: list[Move]
    whole: Move
    bars: list[Bar]
    by_dollars: list[Move]
    by_percent: list[Move]
    # How many services, for each reason.
    left_out: list[tuple[str, int]]


def percent_change(old: Decimal, new: Decimal) -> Decimal | None:
    return (new - old) * 100 / old if old > 0 else None


def findings(study: RateStudy) -> Findings:
    priced = study.results.filter(left_out="")
    schedules = _moves(priced, "schedule_id", "schedule__code", "schedule__name")
    accounts = _moves(priced, "service__account_id", "service__account__number", "service__account__customer__name")
    raised = [account for account in accounts if account.change > 0]
    old, new = (sum((getattr(each, side) for each in schedules), Decimal(0)) for side in ("old", "new"))
    left_out = study.results.exclude(left_out="").values_list("left_out").annotate(many=Count("pk")).order_by("-many")
    return Findings(
        schedules=schedules,
        whole=Move(0, "", "All", old, new, sum(each.services for each in schedules), 12),
        bars=spread([percent for account in accounts if (percent := account.percent) is not None]),
        by_dollars=nlargest(HARDEST_HIT, raised, key=lambda account: account.change),
        by_percent=nlargest(HARDEST_HIT, raised, key=lambda account: account.percent or 0),
        left_out=list(left_out),
    )


def spread(percents: list[Decimal]) -> list[Bar]:
    """Accounts by the change in their bills. Outliers share the end bars, so that they do not flatten the rest."""
    if not percents:
        return []
    ordered = sorted(round(percent, 1) for percent in percents)
    low, high = ordered[len(ordered) // 50], ordered[-1 - len(ordered) // 50]
    band = Decimal(next((band for band in _BANDS if (high - low) / band < _MOST_BARS - 3), _BANDS[-1]))
    first = (low / band).to_integral_value("ROUND_FLOOR")
    steps = min(max(int(high / band - first) + 2, 4), _MOST_BARS - 1)
    edges = [(first + step) * band for step in range(steps)]
    counts = Counter(bisect_right(edges, percent) for percent in ordered)
    shown = [f"{edge.normalize() + 0:f}" for edge in edges]
    labels = [f"under {shown[0]}%", *(f"{start} to {end}%" for start, end in pairwise(shown)), f"{shown[-1]}% up"]
    return [Bar(label, counts[place]) for place, label in enumerate(labels)]


def _moves(results: QuerySet[StudiedService], *keys: str) -> list[Move]:
    rows: QuerySet[Any, Any] = results.values_list(*keys)
    figures = {"was": money_sum("old"), "will_be": money_sum("new"), "many": Count("pk"), "longest": Max("months")}
    return [Move(*row) for row in rows.annotate(**figures).order_by(keys[1])]
