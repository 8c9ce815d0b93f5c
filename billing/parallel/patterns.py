"""Causes that show only across a schedule's bills: one amount on each, or one amount for each unit used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from typing import NamedTuple

from billing.models.parallel import Finding
from billing.parallel.causes import NEAR, Cause
from core.figures import unit_price
from core.money import cents, dollars

# Fewer could agree by chance.
_LEAST_BILLS = 3
_ROUND_PRICE = Context(prec=2)


class Gap(NamedTuple):
    """How much more an old bill charged, before taxes."""

    bill_id: int
    schedule_id: int
    unit: str
    usage: Decimal | None
    amount: Decimal


def shared_causes(gaps: Iterable[Gap]) -> dict[Cause, list[int]]:
    """The bills that each cause explains. A bill that fits two patterns goes with the commoner."""
    patterns: dict[tuple[int, Cause], list[Gap]] = defaultdict(list)
    for gap in gaps:
        for cause in _causes(gap):
            patterns[gap.schedule_id, cause].append(gap)
    found: dict[Cause, list[int]] = defaultdict(list)
    taken: set[int] = set()
    for (_, cause), fitting in sorted(patterns.items(), key=lambda pattern: -len(pattern[1])):
        free = [gap for gap in fitting if gap.bill_id not in taken]
        # With one usage for all, the two patterns cannot be told apart.
        told_apart = len({gap.usage for gap in free}) > 1 or not any(gap.usage for gap in free)
        if len(free) >= _LEAST_BILLS and told_apart:
            found[cause] += [gap.bill_id for gap in free]
            taken.update(gap.bill_id for gap in free)
    return found


def _causes(gap: Gap) -> Iterator[Cause]:
    amount, way = abs(gap.amount), "more" if gap.amount > 0 else "less"
    lacks = "Meterbook's schedule" if gap.amount > 0 else "the old system"
    why = f"Several old bills charge {dollars(cents(amount))} {way}, whatever the usage: {lacks} may lack a charge."
    yield Finding.FIXED_CHARGE, why
    if gap.usage and abs((price := _ROUND_PRICE.divide(amount, gap.usage)) * gap.usage - amount) <= NEAR:
        yield Finding.ANOTHER_RATE, f"Several old bills charge {unit_price(price)} {way} a unit of usage ({gap.unit})."
