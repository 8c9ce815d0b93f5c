"""The bill's 13-month chart. It is three paths and no SVG text, which WeasyPrint is slow to draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from billing.usage import MonthUsage

# In points, as bill.css has them.
STEP, BAR, HEIGHT = 12, 8, 44


@dataclass(frozen=True)
class UsageChart:
    # The usage at the top line.
    scale: Decimal
    # SVG path data for each kind of bar.
    earlier: str
    latest: str
    estimated: str
    initials: str
    first: MonthUsage
    last: MonthUsage


def usage_chart(months: Sequence[MonthUsage]) -> UsageChart | None:
    """None for a service with no metered usage."""
    used = [month.usage for month in months if month.usage is not None]
    if not used:
        return None
    scale = _round_up(max(*used, Decimal(1)))
    paths = {"earlier": "", "latest": "", "estimated": ""}
    for place, month in enumerate(months):
        if month.usage is not None:
            # A month of no usage, or of a credit, keeps a sliver to show that it was billed.
            tall = max(HEIGHT * month.usage / scale, Decimal("0.5"))
            kind = "estimated" if month.estimated else "latest" if month is months[-1] else "earlier"
            paths[kind] += f"M{place * STEP + (STEP - BAR) // 2} {HEIGHT}v-{tall:.1f}h{BAR}v{tall:.1f}z"
    initials = "\t".join(f"{month.month:%b}"[0] for month in months)
    return UsageChart(scale, **paths, initials=initials, first=months[0], last=months[-1])


def _round_up(usage: Decimal) -> Decimal:
    """To two significant figures."""
    return usage.quantize(Decimal(1).scaleb(max(usage.adjusted() - 1, 0)), ROUND_CEILING)
