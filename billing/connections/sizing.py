"""How much of a water system a connection takes, and whether that calls for a study or a contract."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.connections.terms import CAPACITY_PERCENT, DEMAND_PERCENT, LARGEST_STANDARD
from billing.models.connections import Connection, Kind, SystemCapacity, Use
from core.figures import number
from rates.meter_equivalents import CHART, meter_equivalent
from rates.policy import MissingFigure, Policy

# The traits by which the rates know these uses.
TRAIT_OF: dict[str, str] = {Use.MIXED: "mixed_use_or_offices", Use.SCHOOL: "school_fire_flow"}
ONE = Decimal(1)


@dataclass(frozen=True)
class Size:
    # What the connection fee is multiplied by.
    equivalents: Decimal
    facility_charges: Decimal


NOTHING = Size(Decimal(0), Decimal(0))


def traits_of(connection: Connection) -> dict[str, str]:
    return {TRAIT_OF[connection.use]: "yes"} if connection.use in TRAIT_OF else {}


def size_wanted(connection: Connection, policy: Policy, on: date) -> Size:
    return _size(connection, connection.meter_size, connection.dwellings, policy, on)


def size_had(connection: Connection, policy: Policy, on: date) -> Size:
    """What the location has paid for before."""
    if not connection.former_meter_size:
        return NOTHING
    return _size(connection, connection.former_meter_size, connection.former_dwellings, policy, on)


def _size(connection: Connection, meter: str, dwellings: int, policy: Policy, on: date) -> Size:
    if not policy.optional(CHART, on):
        return Size(ONE, ONE)
    equivalents = meter_equivalent(meter, on, traits_of(connection).items(), policy=policy)
    if connection.use == Use.MIXED:
        return Size(ONE, ONE)
    return Size(equivalents, Decimal(dwellings) if dwellings > 1 else equivalents)


def needs_contract(connection: Connection, policy: Policy, on: date) -> bool:
    largest = policy.optional(LARGEST_STANDARD, on)
    if largest is None or connection.kind == Kind.START_WATER:
        return False
    return is_larger(connection.meter_size, largest)


def is_larger(size: str, than: str) -> bool:
    return Fraction(size) > Fraction(than)


def reason_for_study(connection: Connection, policy: Policy, on: date) -> str:
    """Why it needs a system impact study, or nothing."""
    of_demand = policy.optional(DEMAND_PERCENT, on)
    if of_demand is None:
        return ""
    if connection.limiting_factor:
        return f"{connection.limiting_factor.rstrip('.')}."
    capacity = SystemCapacity.objects.filter(water_system=connection.water_system_id).first()
    if capacity is None or capacity.existing_demand is None or capacity.remaining_capacity is None:
        raise MissingFigure(
            f"The existing demand and remaining capacity of {connection.water_system or 'its water system'} are "
            "still to be entered, under “System capacity”. They decide whether a system impact study is needed."
        )
    had = size_had(connection, policy, on) if connection.kind == Kind.LARGER else NOTHING
    added = _demand(size_wanted(connection, policy, on)) - _demand(had)
    limits = (
        (of_demand, capacity.existing_demand, "existing demand"),
        (policy.get(CAPACITY_PERCENT, on), capacity.remaining_capacity, "remaining capacity"),
    )
    passed = [
        f"{number(percent)}% of the system's {name} of {number(whole)}"
        for percent, whole, name in limits
        if added * 100 > percent * whole
    ]
    return f"In meter equivalents it adds {number(added)}, more than {' and '.join(passed)}." if passed else ""


def _demand(size: Size) -> Decimal:
    return max(size.equivalents, size.facility_charges)
