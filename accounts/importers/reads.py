"""Meter reads, from a table or a head-end."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from django.db.models import Q

from accounts.importers.cmep import CmepFile, HeadEnd, is_cmep
from accounts.importers.lookup import METER_SYNONYMS, find_numbered
from accounts.importers.units import convert
from accounts.models.meters import Installation, Meter, Read
from accounts.models.work import WorkItem
from accounts.reads import BadRead, check_read, correct_read, with_last_read
from accounts.work import raise_work
from core.batches import batches
from core.bulk import append
from core.duties import Duty
from core.figures import long_date, number
from core.imports.importer import Importer, Source
from core.menu import Link, link
from core.tables import Column, Row, cells
from core.tables.columns import Choices
from rates.policy import Policy, Setting, flag

HEAD_END_LOCAL_TIME = Setting(
    "reads.head_end_local_time", "The head-end writes local time", flag, "Otherwise a CMEP file's times are UTC."
)

METER = Column("meter", cells.identifier(40), required=True, synonyms=METER_SYNONYMS, help="The meter number.")
DATE = Column(
    "date",
    cells.day,
    required=True,
    synonyms=("read date", "reading date", "date read", "read on", "current read date", "read dt"),
    help="The day on which it was read.",
)
READ = Column(
    "read",
    cells.quantity,
    required=True,
    synonyms=(
        *("reading", "meter read", "meter reading", "current read", "current reading", "present read"),
        *("present reading", "new read", "new reading", "register", "register read", "read value"),
    ),
    help="What the register showed, before the multiplier.",
)
KW = Column(
    "kw",
    cells.quantity,
    synonyms=("demand", "demand kw", "kw demand", "peak kw", "peak demand", "max kw", "demand read"),
    help="The period's peak demand, before the multiplier.",
)
KVARH = Column("kvarh", cells.quantity, synonyms=("kvarh read", "reactive"), help="The reactive register.")
RECEIVED = Column(
    "received", cells.quantity, synonyms=("received read", "kwh received"), help="A net meter's received register."
)
UNIT = Column("unit", cells.text(20), synonyms=("units", "uom"), help="The read's unit, if it is not the meter's.")

_REGISTERS = ("value", "kw", "kvarh", "received")
_METERS_REMEMBERED = 30_000
_PLACES = Decimal("0.0001")
_DAYS_IN_A_QUERY = 200


class Placement(NamedTuple):
    """What an import needs to know of a meter's latest installation."""

    meter_id: int
    account_id: int
    unit: str
    multiplier: Decimal
    installed_date: date
    removed_date: date | None
    last_read: Decimal
    last_read_date: date


class ReadsImporter(Importer):
    kind = "reads"
    title = "Reads"
    description = "A table of meter reads, or a head-end's CMEP export."
    columns = (METER, DATE, READ, KW, KVARH, RECEIVED, UNIT)

    @classmethod
    def is_table(cls, path: Path) -> bool:
        return not is_cmep(path)

    @classmethod
    def next_steps(cls) -> list[Link]:
        return [link("Go to billing", "billing:runs", primary=True), link("Still to be read", "accounts:route-sheet")]

    def open(self, path: Path, choices: Choices) -> Source:
        if self.is_table(path):
            return super().open(path, choices)
        return CmepFile(path, self.tally.scratch, local_time=Policy().enabled(HEAD_END_LOCAL_TIME, self.today))

    def load(self, rows: list[Row]) -> None:
        found = self._find_meters(rows)
        placements, known = self._placements, _stored_reads(found)
        fresh, work = [], []
        for row, meter in found:
            placed = placements.get(meter.pk)
            try:
                read = self._read(row, meter, placed)
            except BadRead as refusal:
                row.refuse("read" if refusal.field == "value" else refusal.field, str(refusal))
                continue
            same_day = known[meter.pk, read.date]
            if same_day and self._is_settled(row, read, same_day):
                continue
            if read.note:
                work.append(self._step_back(row, read, meter, placed))
            elif oddity := _oddity(read, placed):
                self.tally.warn(row, f"Meter {meter}: {oddity}")
            if placed and read.date > placed.last_read_date:
                placements[meter.pk] = placed._replace(last_read=read.value, last_read_date=read.date)
            same_day.append(read)
            fresh.append(read)
        append(fresh, varying=("meter", "date", "note", *_REGISTERS))
        raise_work(work)
        self.tally.total("Reads", len(fresh))
        self.tally.total("Sum of the reads", sum(read.value for read in fresh))

    @cached_property
    def _meters(self) -> dict[str, Meter]:
        return {}

    @cached_property
    def _placements(self) -> dict[int, Placement]:
        return {}

    def _find_meters(self, rows: list[Row]) -> list[tuple[Row, Meter]]:
        """A file of daily reads names each meter many times, so they are remembered, up to a limit."""
        if len(self._meters) > _METERS_REMEMBERED:
            self._meters.clear()
            self._placements.clear()
        unseen = [row for row in rows if row[METER] not in self._meters]
        new = {row[METER]: meter for row, meter in find_numbered(unseen, METER, Meter.objects.all())}
        self._meters.update(new)
        self._placements.update(_placements({meter.pk for meter in new.values()}))
        return [(row, self._meters[row[METER]]) for row in rows if row[METER] in self._meters]

    def _read(self, row: Row, meter: Meter, placed: Placement | None) -> Read:
        head_end: HeadEnd | None = row.values.get("head_end")
        scale = _scale(head_end, placed)
        value = row[READ] * scale
        if (unit := row.get(UNIT)) and placed:
            try:
                value = convert(value, unit, placed.unit)
            except ValueError as cause:
                raise BadRead(str(cause), field="unit") from None
        others = {each.name: row[each] * scale for each in (KW, KVARH, RECEIVED) if each.name in row.values}
        figures = {"value": value, **others}
        if max(figures.values()) >= 10**12:
            raise BadRead("This is too large for a read.", field="value")
        read = Read(
            meter_id=meter.pk,
            date=row[DATE],
            source=self.file_name[:120],
            note=head_end.step_back if head_end else "",
            **{name: figure.quantize(_PLACES) for name, figure in figures.items()},
        )
        check_read(read, meter, self.today)
        return read

    def _is_settled(self, row: Row, read: Read, same_day: list[Read]) -> bool:
        """Deal with a row for a day that has a read. A voided read is not brought back, but may be replaced."""
        given = {name: getattr(read, name) for name in _REGISTERS if getattr(read, name) is not None}
        standing = next((each for each in same_day if not each.void), None)
        if any(all(getattr(each, name) == figure for name, figure in given.items()) for each in same_day):
            self.tally.skip(row)
        elif not standing:
            return False
        elif all(getattr(standing, name) in (None, figure) for name, figure in given.items()):
            self._complete(standing, given)
        elif "head_end" in row.values:
            # Exports overlap, and each has its own last hour of a day.
            self.tally.skip(row)
            self.tally.total("Days that keep the read they already had")
        else:
            name = next(name for name, figure in given.items() if getattr(standing, name) not in (None, figure))
            there = f"{number(getattr(standing, name))} for {long_date(read.date)}"
            row.refuse(
                "read" if name == "value" else name, f"This meter already has {there}. Correct that read instead."
            )
        return True

    def _complete(self, read: Read, given: dict[str, Decimal]) -> None:
        """The row agrees with the read, and adds a register that it lacked."""
        partial = Read.objects.get(pk=read.pk) if read.pk else None
        for name, figure in given.items():
            setattr(read, name, figure)
        if partial:
            read.pk, read.source, read._state.adding = None, self.file_name[:120], True
            correct_read(partial, read, f"Completed by {self.file_name}", self.today)
        self.tally.total("Reads completed with another register")

    def _step_back(self, row: Row, read: Read, meter: Meter, placed: Placement | None) -> WorkItem:
        self.tally.warn(row, f"Meter {meter}, {long_date(read.date)}: {read.note}")
        return WorkItem(
            key=f"register-stepped-back:{meter.pk}:{read.date:%Y-%m}",
            account_id=placed.account_id if placed else None,
            date=self.today,
            title=f"Meter {meter} ran backward on {long_date(read.date)}",
            detail=f"{read.note} The head-end marked it as good. Look for backflow or a faulty register.",
            duty=Duty.BILL,
        )


def _scale(head_end: HeadEnd | None, placed: Placement | None) -> Decimal:
    """A head-end's multiplier gives true units. If it is the meter's own, billing will apply it."""
    multiplier = placed.multiplier if placed else 1
    if not head_end or head_end.constant in (1, multiplier):
        return Decimal(1)
    if multiplier != 1:
        both = f"The file's multiplier is {number(head_end.constant)} and this meter's is {number(multiplier)}."
        raise BadRead(f"{both} Make them agree.", field="meter")
    return head_end.constant


def _oddity(read: Read, placed: Placement | None) -> str:
    if not placed or (placed.removed_date and read.date > placed.removed_date):
        return "it is not in service, so this read will not be billed."
    if read.date <= placed.installed_date:
        return f"it is billed from its read of {long_date(placed.installed_date)}, so this one will not be billed."
    if read.date > placed.last_read_date and read.value < placed.last_read:
        below = f"{number(read.value)} is below {number(placed.last_read)}"
        return f"{below}. Billing holds it, unless the register rolled over."
    return ""


def _placements(meter_ids: Collection[int]) -> dict[int, Placement]:
    fields = ("meter_id", "service__account_id", "service__schedule__unit", *Placement._fields[3:])
    installations = with_last_read(Installation.objects.filter(meter__in=meter_ids)).values_list(*fields)
    return {found[0]: Placement._make(found) for found in installations}


def _stored_reads(found: list[tuple[Row, Meter]]) -> dict[tuple[int, date], list[Read]]:
    """The reads, voided or not, of just these meters on just their days."""
    meters_on, stored = defaultdict(list), defaultdict(list)
    for row, meter in found:
        meters_on[row[DATE]].append(meter.pk)
    for days in batches(meters_on, _DAYS_IN_A_QUERY):
        wanted = Q(*(Q(date=day, meter__in=meters_on[day]) for day in days), _connector=Q.OR)
        for read in Read.objects.filter(wanted):
            stored[read.meter_id, read.date].append(read)
    return stored
