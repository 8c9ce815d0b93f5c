"""Loads a pack's `schedules`. docs/rates.md describes the format."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone

from core.actor import current_actor
from rates.models.schedules import Schedule
from rates.models.utility import WaterSystem
from rates.models.versions import ChargeRow, ScheduleVersion
from rates.pack_loading import BadPack
from rates.policy import flag
from rates.pricing.faults import blank_prices, table_faults
from rates.pricing.rows import Basis, Row

Entry = dict[str, Any]


def load_schedules(entries: dict[str, Entry]) -> None:
    """A version with a figure still to be entered is loaded as a draft, and any other as published."""
    systems = dict(WaterSystem.objects.values_list("code", "id"))
    schedules, shared, versions, charges = [], [], [], []
    for code, entry in entries.items():
        fields = _with_shared(entry)
        own_versions, sharers = fields.pop("versions", []), fields.pop("available_in", [])
        system_id = systems[fields.pop("water_system")] if "water_system" in fields else None
        schedule = Schedule(code=code, water_system_id=system_id, **_typed(Schedule, fields))
        schedules.append(schedule)
        shared += [(schedule, systems[name]) for name in sharers]
        for each in own_versions:
            version, rows = _version(schedule, _with_shared(each))
            versions.append(version)
            charges += [ChargeRow.of(version, row) for row in rows]
    Schedule.objects.bulk_create(schedules)
    sharing = Schedule.available_in.through
    sharing.objects.bulk_create(sharing(schedule_id=schedule.pk, watersystem_id=pk) for schedule, pk in shared)
    ScheduleVersion.objects.bulk_create(versions)
    ChargeRow.objects.bulk_create(charges)


def sample_rows(entry: Entry) -> list[Row]:
    """The charges of a schedule's last version, with each `sample` in place of what is missing."""
    charges = _with_shared(entry["versions"][-1])["charges"]
    return [row for charge in charges for row in _rows({**charge, **charge.get("sample", {})})]


def _version(schedule: Schedule, fields: Entry) -> tuple[ScheduleVersion, list[Row]]:
    rows = [row for charge in fields.pop("charges") for row in _rows(charge)]
    if faults := table_faults(rows):
        raise BadPack(f"Schedule {schedule.code}: {' '.join(faults)}")
    version = ScheduleVersion(
        schedule=schedule,
        start_date=date.fromisoformat(fields.pop("from")),
        last_date=date.fromisoformat(fields.pop("through")) if "through" in fields else None,
        citation=fields.pop("cite"),
        **_typed(ScheduleVersion, fields),
    )
    if blank_prices(rows):
        version.resolution = ""
    else:
        version.published_at, version.published_by = timezone.now(), current_actor()
    return version, rows


def _rows(charge: Entry) -> Iterator[Row]:
    over = Decimal(0)
    for limit, price in charge.get("blocks", {"over": charge.get("price")}).items():
        up_to = None if limit == "over" else Decimal(limit)
        yield Row(
            name=charge["name"],
            basis=Basis(charge["basis"]),
            price=Decimal(price) if price else None,
            per=int(charge.get("per", 1)),
            over=over,
            up_to=Decimal(charge["target"]) if "target" in charge else up_to,
            meter_sizes=charge.get("meter_sizes", ""),
            traits=charge.get("traits", ""),
            months=charge.get("months", ""),
            citation=charge.get("cite", ""),
        )
        over = up_to or over


def _with_shared(entry: Entry) -> Entry:
    """An entry's fields, over those that it shares with others through `like`."""
    return {**entry.get("like", {}), **{name: value for name, value in entry.items() if name != "like"}}


def _typed(model: type[models.Model], texts: Entry) -> Entry:
    fields = {field.name: field for field in model._meta.fields}
    if unknown := texts.keys() - fields.keys():
        raise BadPack(f"A {model._meta.verbose_name} has no {', '.join(sorted(unknown))}.")
    return {
        name: flag(text) if isinstance(fields[name], models.BooleanField) else fields[name].clean(text, None)
        for name, text in texts.items()
    }
