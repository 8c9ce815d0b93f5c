"""Reads a head-end's CMEP export (MEPMD01) as one row for each meter and day."""

import csv
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby, islice, pairwise
from pathlib import Path
from typing import NamedTuple

from django.utils import timezone

from accounts.importers.units import is_unit
from core.figures import count, number
from core.periods import add_months
from core.tables import BadFile, Problem, Row, cells
from core.tables.sheets import is_workbook
from core.tables.text_files import TextFile, opening_lines

_RECORD_TYPE = re.compile(r'\s*"?(MEP[A-Z]{2}|MLA)\d\d"?\s*,', re.IGNORECASE)
_VALUE = re.compile(r"\+?(\d{1,12}(\.\d*)?|\.\d+)(E[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)
_HEAD = 14
# Which of a read's figures each unit is. Any other that measures energy or water is the read itself.
_REGISTERS = {"GKWHREG": "received", "KVARHREG": "kvarh", "SKWHREG": "sum", "NKWHREG": "net", "KW": "kw", "KWREG": "kw"}
_LEFT_OUT = {
    "other": "record{s} of other types than meter data",
    "interval": "record{s} of use by the interval, where only registers are billed",
    "register": "record{s} of registers that are not billed",
    "N": "missing read{s}",
    "E": "read{s} that the head-end estimated",
}


class BadRecord(ValueError):
    def __init__(self, field: str, value: str, cause: str) -> None:
        super().__init__(cause)
        self.field, self.value = field, value


class Sample(NamedTuple):
    meter: str
    day: str
    at: str
    register: str
    unit: str
    constant: str
    value: str
    line: int


@dataclass(frozen=True)
class HeadEnd:
    """What a row from a head-end has beyond a table's columns."""

    constant: Decimal
    step_back: str


def is_cmep(path: Path) -> bool:
    return not is_workbook(path) and any(map(_RECORD_TYPE.match, opening_lines(path, 5)))


class CmepFile:
    """Records for one meter may be anywhere in the file, so the samples are sorted in a scratch database."""

    headings = ("meter", "date", "read", "unit", "kw", "kvarh", "received")

    def __init__(self, path: Path, scratch: sqlite3.Connection, *, local_time: bool) -> None:
        self._scratch, self._local_time = scratch, local_time
        self._left_out = Counter[str]()
        self._unread: dict[str, None] = {}
        scratch.execute(f"CREATE TABLE samples ({', '.join(Sample._fields)})")
        scratch.execute("CREATE TABLE problems (line, field, value, cause)")
        for line, text in enumerate(TextFile(path).lines(), 1):
            if text.strip():
                self._take(line, text)
        counts = "SELECT (SELECT count(*) FROM problems) + count(*) FROM (SELECT DISTINCT meter, day FROM samples)"
        self.size = scratch.execute(counts).fetchone()[0]
        self.notes = [f"Left out: {n:,} {_LEFT_OUT[why].format(s='s' * (n > 1))}." for why, n in self._left_out.items()]
        if self._unread:
            meters = ", ".join(islice(self._unread, 20))
            self.notes.append(f"Reads are missing or estimated for {count(len(self._unread), 'meter')}: {meters}.")
        if not self.size and not self._unread:
            raise BadFile(" ".join(["The file has no register reads, whose units end in REG.", *self.notes]))

    def __iter__(self) -> Iterator[Row]:
        for found in self._scratch.execute("SELECT * FROM problems"):
            yield Row(found[0], problems=[Problem(*found)])
        samples = map(Sample._make, self._scratch.execute("SELECT * FROM samples ORDER BY meter, day, at, line"))
        for _, of_meter in groupby(samples, lambda sample: sample.meter):
            before: list[Sample] = []
            for _, of_day in groupby(of_meter, lambda sample: sample.day):
                day = list(of_day)
                if main := _main_register(day):
                    yield self._row(day, main, before[-1:])
                    before = main
                elif net := next((sample for sample in day if sample.register == "net"), None):
                    cause = "A net register cannot be billed. Export KWHREG and GKWHREG."
                    yield Row(net.line, problems=[Problem(net.line, "unit", net.unit, cause)])

    def _row(self, day: list[Sample], main: list[Sample], before: list[Sample]) -> Row:
        """The day's last read, with its other registers and its peak."""
        last = main[-1]
        figures = {each.register: Decimal(each.value) for each in day if each.register in ("kvarh", "received")}
        if peaks := [Decimal(each.value) for each in day if each.register == "kw"]:
            figures["kw"] = max(peaks)
        unit = "KWH" if last.register == "sum" else last.unit.removesuffix("REG")
        values = {"meter": last.meter, "date": date.fromisoformat(last.day), "read": Decimal(last.value), "unit": unit}
        values |= figures
        row = Row(last.line, values, cells=[str(values.get(name, "")) for name in self.headings], places=_PLACES)
        values["head_end"] = HeadEnd(Decimal(last.constant), _step_back([*before, *main]))
        if len({Decimal(each.constant) for each in day}) > 1:
            row.refuse("meter", "Its records for this day have different multipliers.")
        return row

    def _take(self, line: int, text: str) -> None:
        try:
            samples = list(self._samples(line, [cells.tidy(field) for field in next(csv.reader([text.strip()]))]))
            self._scratch.executemany(f"INSERT INTO samples VALUES ({','.join('?' * len(Sample._fields))})", samples)
        except BadRecord as bad:
            self._scratch.execute("INSERT INTO problems VALUES (?, ?, ?, ?)", (line, bad.field, bad.value, str(bad)))

    def _samples(self, line: int, fields: list[str]) -> Iterator[Sample]:
        if not (register := self._register(fields)):
            return
        meter, unit = fields[7] or fields[5], fields[10].upper()
        constant = _figure("multiplier", fields[11] or "1")
        if not meter or not constant:
            raise BadRecord("multiplier" if meter else "meter", "", "This cannot be blank or zero.")
        for at, flag, value in _triples(fields):
            quality = flag[:1].upper()
            if quality in ("N", "E") or not value:
                self._left_out["E" if quality == "E" else "N"] += 1
                self._unread[meter] = None
            elif quality in ("", "R", "A", "V"):
                local = at if self._local_time else at.astimezone(timezone.get_default_timezone())
                figure = _figure("value", value)
                yield Sample(meter, f"{local.date()}", f"{at}", register, unit, f"{constant}", f"{figure}", line)
            else:
                raise BadRecord("flag", flag, "This is not a CMEP quality flag.")

    def _register(self, fields: list[str]) -> str | None:
        """Which figure of a read the record holds, if any."""
        kind = fields[0].upper()
        if kind == "MEPMD02":
            raise BadRecord("record type", kind, "Time-of-use records cannot be billed.")
        if not _RECORD_TYPE.match(f"{kind},"):
            raise BadRecord("record type", fields[0], "This line is not a CMEP record.")
        if kind == "MEPMD01" and len(fields) < _HEAD:
            raise BadRecord("", "", "The record is cut short.")
        if kind != "MEPMD01" or fields[8].upper() in ("PROFILE", "TEMPLATE"):
            self._left_out["other"] += 1
            return None
        unit = fields[10].upper()
        if fields[9].upper() in ("G", "S"):
            raise BadRecord("commodity", fields[9], "Gas and steam are not billed.")
        if unit in _REGISTERS or (unit.endswith("REG") and is_unit(unit.removesuffix("REG"))):
            return _REGISTERS.get(unit, "read")
        if unit.endswith("REG") and not re.search("VA|VOLT|KW", unit):
            raise BadRecord("unit", fields[10], "This unit is not known.")
        self._left_out["register" if unit.endswith("REG") else "interval"] += 1
        return None


_PLACES = {name: place for place, name in enumerate(CmepFile.headings)}


def _triples(fields: list[str]) -> Iterator[tuple[datetime, str, str]]:
    """Each sample's time, flag and value. An empty time is the one before it plus the interval."""
    stated, data = fields[13], fields[_HEAD:]
    size = int(stated) * 3 if re.fullmatch("[0-9]{1,6}", stated) else -1
    # One more field may follow: a checksum.
    if not 0 <= size <= len(data) or any(data[size + 1 :]):
        raise BadRecord("count", stated, f"The record has {count(len(data) // 3, 'value')}. It may be cut short.")
    at = None
    for written, flag, value in zip(data[0:size:3], data[1:size:3], data[2:size:3], strict=True):
        at = _instant(written) if written or not at else _after(at, fields[12])
        yield at, flag, value


def _instant(written: str) -> datetime:
    try:
        if re.fullmatch(r"(19|20)[0-9]{10}([0-5][0-9])?", written):
            return datetime.fromisoformat(f"{written[:8]}T{written[8:12]}Z")
    except ValueError:
        if written[8:12] == "2400":
            return _instant(f"{written[:8]}0000") + timedelta(days=1)
    raise BadRecord("time", written, "This is not a time like 202606291530.")


def _after(at: datetime, interval: str) -> datetime:
    if not re.fullmatch("[0-9]{8}", interval) or not int(interval) or at.year > 2100:
        raise BadRecord("interval", interval, "A value has no time, and the interval does not give one.")
    months, days, hours, minutes = (int(interval[start : start + 2]) for start in range(0, 8, 2))
    moved = datetime.combine(add_months(at.date(), months), at.timetz())
    return moved + timedelta(days=days, hours=hours, minutes=minutes)


def _figure(field: str, written: str) -> Decimal:
    if not _VALUE.fullmatch(written) or Decimal(written) >= 10**12:
        raise BadRecord(field, written, "This is not a number that a register can show.")
    return Decimal(written)


def _main_register(day: list[Sample]) -> list[Sample]:
    """A meter that reports only the sum of both directions is read by that."""
    return [each for each in day if each.register == "read"] or [each for each in day if each.register == "sum"]


def _step_back(samples: list[Sample]) -> str:
    for earlier, later in pairwise(samples):
        if earlier.unit == later.unit and Decimal(later.value) < Decimal(earlier.value):
            return f"The register stepped back from {number(Decimal(earlier.value))} to {number(Decimal(later.value))}."
    return ""
