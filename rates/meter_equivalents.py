"""How many standard meters a larger one counts as."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal

from rates.models.policy import PolicyValue
from rates.policy import Policy, Setting, decimal
from rates.pricing.meter_sizes import size_key
from rates.pricing.rows import trait_key
from rates.pricing.tariff import EquivalentChart


def _table(key: Callable[[str], str], example: str) -> Callable[[str], dict[str, Decimal]]:
    def parse(text: str) -> dict[str, Decimal]:
        pairs = [line.partition("=") for line in text.splitlines() if line.strip() and text != "none"]
        if not all(name.strip() and equals for name, equals, _ in pairs):
            raise ValueError(f"Write each on its own line, like “{example}”.")
        table = {key(name.strip()): decimal(value.strip()) for name, _, value in pairs}
        if len(table) < len(pairs):
            raise ValueError("One of them is there twice.")
        return table

    return parse


CHART = Setting(
    "meter_equivalents",
    "Meter equivalent chart",
    _table(size_key, "1 1/2 = 5"),
    "One meter size to a line, like “1 1/2 = 5”.",
)
CAPS = Setting(
    "meter_equivalent_caps",
    "Caps on meter equivalents",
    _table(trait_key, "school fire flow = 8"),
    "A trait of a service and its cap, one to a line, like “school fire flow = 8”; or “none”.",
)


def meter_equivalent(
    size: str, on: date, traits: Iterable[tuple[str, str]] = (), *, policy: Policy | None = None
) -> Decimal:
    return _chart(policy or Policy(), on).equivalent(size, traits)


def all_charts() -> tuple[EquivalentChart, ...]:
    """The chart as of each day on which it or its caps changed."""
    rows = PolicyValue.objects.filter(key__in=(CHART.key, CAPS.key)).exclude(value="")
    policy = Policy()
    return tuple(_chart(policy, day) for day in {row.start_date for row in rows} if policy.optional(CHART, day))


def _chart(policy: Policy, on: date) -> EquivalentChart:
    return EquivalentChart(on, policy.get(CHART, on), policy.optional(CAPS, on) or {})
