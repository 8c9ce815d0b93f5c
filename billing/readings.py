"""A bill's copy of what a meter showed."""

from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Any


@dataclass(frozen=True, slots=True)
class Segment:
    """One meter between two reads. Register values are before the multiplier, and `usage` is after it."""

    installation_id: int
    meter: str
    multiplier: Decimal
    start_date: date
    start_read: Decimal
    end_date: date
    # None when the meter was not read, and nothing was estimated.
    end_read: Decimal | None
    usage: Decimal
    estimated: bool = False
    rolled_over: bool = False
    start_kvarh: Decimal | None = None
    end_kvarh: Decimal | None = None
    start_received: Decimal | None = None
    end_received: Decimal | None = None

    def to_json(self) -> dict[str, Any]:
        values = ((name, getattr(self, name)) for name in _NAMES)
        return {name: _stored(value) for name, value in values if value is not None and value is not False}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Segment":
        values: dict[str, Any] = {"end_read": None}
        return cls(**values | {name: _restored(name, value) for name, value in stored.items()})


_NAMES = [field.name for field in fields(Segment)]


def _stored(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return value.isoformat() if isinstance(value, date) else value


def _restored(name: str, value: Any) -> Any:
    if name == "meter" or not isinstance(value, str):
        return value
    return date.fromisoformat(value) if name.endswith("_date") else Decimal(value)
