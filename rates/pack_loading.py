"""Loads a pack: the YAML files under `packs/washington/`, then those in the utility's own folder."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from django.db import transaction

from core.hooks import Hook
from core.models.audit import audit
from core.money import usd
from core.refusals import Refusal
from core.strict_yaml import read_yaml
from rates.models.policy import ALWAYS, Fee, PolicyValue
from rates.models.utility import Utility, WaterSystem
from rates.policy import SETTINGS, flag

PACKS = Path(__file__).parent / "packs"
STATE_PACK = "washington"


class BadPack(Refusal):
    pass


@dataclass(frozen=True)
class PackSection:
    """A top-level key of a pack file. `load` gets its entries from all the files, merged."""

    name: str
    load: Callable[[dict[str, Any]], None]


PACK_SECTIONS: Hook[PackSection] = Hook()


def pack_names() -> list[str]:
    return sorted(folder.name for folder in PACKS.iterdir() if folder.is_dir() and folder.name != STATE_PACK)


@transaction.atomic
def load_pack(name: str) -> bool:
    """Load a pack into an empty database. Returns False if it was there already."""
    if utility := Utility.objects.first():
        if utility.pack != name:
            raise BadPack(f"This database already serves {utility.pack}. One installation serves one utility.")
        return False
    if name not in pack_names():
        raise BadPack(f"There is no pack called {name}. Choose from {', '.join(pack_names())}.")
    sections = _read_pack(name)
    if unknown := sections.keys() - {section.name for section in PACK_SECTIONS}:
        raise BadPack(f"The {name} pack has a section that Meterbook does not know: {', '.join(sorted(unknown))}.")
    Utility.objects.create(pack=name)
    for section in PACK_SECTIONS:
        section.load(sections.get(section.name, {}))
    audit(f"Loaded the {name} pack")
    return True


@cache
def _read_pack(name: str) -> dict[str, dict[str, Any]]:
    sections: dict[str, dict[str, Any]] = {}
    for folder in (STATE_PACK, name):
        for file in sorted((PACKS / folder).glob("*.yaml")):
            for section, entries in read_yaml(file.read_text(encoding="utf-8"), file.name).items():
                sections.setdefault(section, {}).update(entries)
    return sections


def dated(entries: dict[str, Any]) -> Iterator[tuple[str, date, dict[str, Any]]]:
    """Each entry's name, start and fields. An entry is one mapping, or a list of them with `from` dates."""
    for name, entry in entries.items():
        for fields in entry if isinstance(entry, list) else [entry]:
            yield name, date.fromisoformat(fields["from"]) if "from" in fields else ALWAYS, fields


def load_settings(entries: dict[str, Any]) -> None:
    rows = [
        PolicyValue(key=key, start_date=start, value=fields["value"].strip(), citation=fields["cite"])
        for key, start, fields in dated(entries)
    ]
    for row in rows:
        if row.key not in SETTINGS:
            raise BadPack(f"The pack has a setting that Meterbook does not know: {row.key}.")
        try:
            if row.value:
                SETTINGS[row.key].parse(row.value)
        except ValueError as error:
            raise BadPack(f"The pack's setting {row.key} is “{row.value}”. {error}") from None
    PolicyValue.objects.bulk_create(rows)


def load_fees(entries: dict[str, Any]) -> None:
    Fee.objects.bulk_create(
        Fee(
            code=code,
            start_date=start,
            name=fields["name"],
            amount=usd(fields["amount"]) if fields.get("amount") else None,
            at_cost=flag(fields.get("at_cost", "no")),
            citation=fields["cite"],
        )
        for code, start, fields in dated(entries)
    )


def load_water_systems(entries: dict[str, Any]) -> None:
    WaterSystem.objects.bulk_create(
        WaterSystem(code=code, **fields) for code, fields in entries.items() if "sample" not in fields
    )


def pack_entries(section: str) -> dict[str, Any]:
    """A section of the pack that this installation was loaded from."""
    return _read_pack(Utility.objects.get().pack).get(section, {})
