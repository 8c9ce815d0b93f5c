"""How much an invented customer uses. Floats do for that: the registers show whole units."""

import math
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from core.periods import Period
from office.demo.plans import ServicePlan

# Each month against the year's average, from January.
SEASONS = {
    "steady": (1.05, 1.03, 1, 0.97, 0.95, 0.98, 1.03, 1.03, 0.97, 0.96, 1, 1.03),
    "heating": (1.7, 1.55, 1.25, 0.95, 0.7, 0.58, 0.62, 0.62, 0.58, 0.8, 1.15, 1.5),
    "watering": (0.7, 0.68, 0.72, 0.82, 1.05, 1.35, 1.7, 1.65, 1.15, 0.8, 0.68, 0.7),
}
DAYS_A_MONTH = 30.4


@dataclass(frozen=True)
class Use:
    """A period's use, after the multiplier."""

    usage: Decimal
    kw: Decimal | None
    kvarh: Decimal | None


@dataclass(frozen=True)
class Habit:
    plan: ServicePlan
    # Against the plan's average.
    size: float

    @classmethod
    def invent(cls, plan: ServicePlan, random: Random) -> "Habit":
        return cls(plan, random.uniform(1 - plan.spread, 1 + plan.spread))

    def use(self, period: Period, random: Random) -> Use:
        plan = self.plan
        middle = period.start + (period.end - period.start) / 2
        season = SEASONS[plan.season][middle.month - 1] if period.days < 3 * DAYS_A_MONTH else 1
        usage = plan.usage * self.size * season * period.days / DAYS_A_MONTH * random.uniform(0.92, 1.08)
        kw = Decimal(round(usage / (period.days * 24) / plan.load_factor)) if plan.load_factor else None
        kvarh = Decimal(round(usage * math.tan(math.acos(plan.power_factor)))) if plan.power_factor else None
        return Use(Decimal(round(usage)), kw, kvarh)
