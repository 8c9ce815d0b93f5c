"""What each utility's demo is made of. It is read from `towns/PACK.yaml`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from accounts.models.services import Service
from core.refusals import Refusal
from core.strict_yaml import read_yaml
from rates.models.schedules import CustomerClass, Schedule
from rates.models.utility import WaterSystem

TOWNS = Path(__file__).parent / "towns"


@dataclass(frozen=True)
class ServicePlan:
    schedule: Schedule
    # In an average month, in the schedule's unit. Without it there is no meter.
    usage: float = 0
    season: str = "steady"
    # How far one customer may be from the average, as a share of it.
    spread: float = 0.45
    # The average load as a share of the peak, for a demand meter.
    load_factor: float = 0
    power_factor: float = 0
    multiplier: Decimal = Decimal(1)
    dials: int = 6
    # Values for the service's own fields.
    attributes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Kind:
    """A kind of account. The town has one of each, and then more in proportion to their shares."""

    share: int
    services: Sequence[ServicePlan]
    cities: Sequence[str]
    trades: Sequence[str]
    # For a schedule that does not name its own.
    water_system: WaterSystem | None

    @property
    def is_business(self) -> bool:
        return bool(self.trades) or self.services[0].schedule.customer_class != CustomerClass.RESIDENTIAL


@dataclass(frozen=True)
class TownPlan:
    state: str
    area_code: str
    # {city: ZIP code}
    cities: Mapping[str, str]
    kinds: Sequence[Kind]


def demo_packs() -> list[str]:
    return sorted(path.stem for path in TOWNS.glob("*.yaml"))


def usual_pack() -> str:
    """The one that `demo` loads when it is not told which."""
    return next(pack for pack in demo_packs() if "usual" in _read(pack))


def _read(pack: str) -> dict[str, Any]:
    if pack not in demo_packs():
        raise Refusal(f"There is no demo for {pack}. There is one for: {', '.join(demo_packs())}.")
    return read_yaml((TOWNS / f"{pack}.yaml").read_text(encoding="utf-8"), f"{pack}.yaml")


def read_plan(pack: str) -> TownPlan:
    plan = _read(pack)
    schedules = {schedule.code: schedule for schedule in Schedule.objects.all()}
    systems = {system.code: system for system in WaterSystem.objects.all()}
    kinds = [
        Kind(
            share=int(kind.get("share", 0)),
            services=[_service(schedules, **service) for service in kind["services"]],
            cities=kind.get("cities", list(plan["cities"])),
            trades=kind.get("trades", []),
            water_system=systems[kind["water_system"]] if "water_system" in kind else None,
        )
        for kind in plan["accounts"]
    ]
    return TownPlan(plan["state"], plan["area_code"], plan["cities"], kinds)


_PARSERS = {
    **dict.fromkeys(("usage", "spread", "load_factor", "power_factor"), float),
    "season": str,
    "multiplier": Decimal,
    "dials": int,
}


def _service(schedules: Mapping[str, Schedule], /, schedule: str, **given: Any) -> ServicePlan:
    habits = {name: parse(given.pop(name)) for name, parse in _PARSERS.items() if name in given}
    fields = {each.name: each for each in Service._meta.concrete_fields}
    attributes = {name: fields[name].to_python(text) for name, text in given.items()}
    return ServicePlan(schedules[schedule], **habits, attributes=attributes)
