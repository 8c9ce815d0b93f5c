"""Stores tariff files as draft schedules: all of the files, or none."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path, PurePath
from typing import NamedTuple

from django.db import transaction

from core.figures import count, long_date
from core.models.audit import audit
from core.refusals import Refusal
from core.tables.limits import MEGABYTE, first_bytes
from rates.drafts import draft_version
from rates.models.schedules import Schedule
from rates.models.versions import ScheduleVersion
from rates.published.owrs import read_owrs
from rates.published.reading import BadTariff, PublishedSchedule, Reading, words
from rates.published.urdb import read_urdb
from rates.publishing import publish

LARGEST = 2 * MEGABYTE
_LONGEST_CODE = 120


class TariffFile(NamedTuple):
    name: str
    # One byte past `LARGEST` is enough to be refused.
    content: bytes

    @classmethod
    def at(cls, path: Path) -> "TariffFile":
        try:
            first_bytes(path)
        except Refusal as refusal:
            raise BadTariff(f"{path.name}: {refusal}") from None
        with path.open("rb") as file:
            return cls(path.name, file.read(LARGEST + 1))


class Imported(NamedTuple):
    version: ScheduleVersion
    is_new: bool


@dataclass
class Outcome:
    imported: list[Imported] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def drafts(self) -> list[ScheduleVersion]:
        return [each.version for each in self.imported if not each.version.is_published]


def read_tariff(content: bytes) -> Reading:
    """The content tells the format, whatever the file is called."""
    if len(content) > LARGEST:
        raise BadTariff(f"It is larger than the limit of {LARGEST // MEGABYTE} MB for one tariff.")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    is_urdb = text.lstrip().startswith(("{", "[")) and "rate_structure" not in text
    return read_urdb(text) if is_urdb else read_owrs(text)


@transaction.atomic
def import_tariffs(
    files: Sequence[TariffFile], today: date, *, start: date | None = None, publishing: bool = False
) -> Outcome:
    """`start` replaces the files' own dates. A refusal names every file that is at fault."""
    outcome, faults = Outcome(), []
    for file in files:
        name = words(file.name, 150)
        try:
            with transaction.atomic():
                reading = read_tariff(file.content)
                reading.start = start or _first_day(reading, today)
                imported = [_store(PurePath(name).stem, each, reading) for each in reading.schedules]
                if publishing:
                    imported = [_published(each, name) for each in imported]
        except Refusal as refusal:
            faults.append(f"{name}: {refusal}")
            continue
        outcome.imported += imported
        outcome.warnings += [f"{name}: {warning}" for warning in reading.warnings]
        if new := sum(each.is_new for each in imported):
            audit(f"Imported {count(new, 'rate version')} from {name}")
    if faults:
        raise BadTariff("\n".join([*faults, "Nothing was imported."]))
    return outcome


def _first_day(reading: Reading, today: date) -> date:
    if reading.start_fault:
        raise BadTariff(f"{reading.start_fault} Or give the first day yourself.")
    if not reading.start:
        reading.warn("It does not say when its rates began, so they start today.")
    return reading.start or today


def _store(stem: str, published: PublishedSchedule, reading: Reading) -> Imported:
    assert reading.start
    schedule = _schedule("/".join(filter(None, (stem.strip(), published.part))), published)
    same_day = list(schedule.versions.filter(start_date=reading.start))
    for version in same_day:
        same_terms = all(getattr(version, name) == value for name, value in published.terms.items())
        if same_terms and [replace(row, citation="") for row in version.rows()] == published.rows:
            return Imported(version, is_new=False)
    if same_day:
        raise BadTariff(
            f"Schedule {schedule.code} already has other rates from {long_date(reading.start)}. "
            "Delete that draft, or give these another first day."
        )
    draft = draft_version(schedule, reading.start, published.rows, citation=reading.citation, **published.terms)
    return Imported(draft, is_new=True)


def _schedule(code: str, published: PublishedSchedule) -> Schedule:
    """A later file of the same name adds a version, if it is for the same schedule."""
    if not 0 < len(code) <= _LONGEST_CODE:
        raise BadTariff(f"A schedule's code, which comes from the file's name, has 1 to {_LONGEST_CODE} characters.")
    same = {name: getattr(published, name) for name in ("name", "commodity", "unit", "cycle_months")}
    schedule = Schedule.objects.select_for_update().filter(code__iexact=code).first()
    if schedule is None:
        return Schedule.objects.create(code=code, customer_class=published.customer_class, **same)
    if any(getattr(schedule, name) != value for name, value in same.items()):
        raise BadTariff(
            f"The code {schedule.code} belongs to “{schedule.name}”, which has another name, unit or cycle. "
            "Rename the file."
        )
    return schedule


def _published(imported: Imported, file_name: str) -> Imported:
    if imported.version.is_published:
        return imported
    return imported._replace(version=publish(imported.version, f"As published in {file_name}"))
