"""Reads the rows under a header, leaving out those that only decorate the table."""

import marshal
import re
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain, pairwise
from math import ceil
from pathlib import Path

from core.batches import batches
from core.figures import number
from core.tables import cells
from core.tables.columns import Choices, Columns, find_header
from core.tables.habits import Habits
from core.tables.rows import NOTHING, Row
from core.tables.sheets import UNCALCULATED, Record

_KEPT_TOGETHER, _TOTALS_NOTED = 500, 5
_RULE = re.compile(r"[-=_*+ ]*")
_COUNT = r"\(?[\d,]+ (rows?|records?|items?|accounts?|meters?|reads?|payments?)( affected)?\)?"
_TOTAL = re.compile(rf"\W*((grand|sub|report|batch|page)[ -]?)?(totals?|sum|count)\b.*|{_COUNT}", re.IGNORECASE)
_FIGURE = re.compile(rf"[-($ ]*[\d,. ]+(\)|-| ?CR)?|{_COUNT}|{UNCALCULATED}", re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r"[-($ ]*[1-9]\d{0,2},\d{3}(\.\d+)?(\)|-| ?CR)?")


class Table:
    """Opening a table checks the whole file, so that no `BadFile` comes after the first row."""

    def __init__(self, path: Path, columns: Columns, choices: Choices | None = None) -> None:
        self.header = find_header(path, columns)
        matched = self.header.match(columns, choices or {})
        self.headings = self.header.cells[: max(self.header.headings.values()) + 1]
        self._places = {name: self.header.headings[heading] for name, heading in matched.items()}
        self._columns = [(column, self._places[column.name]) for column in columns if column.name in matched]
        self._numeric = {place: column for column, place in self._columns if column.parse in cells.NUMERIC}
        self._habits = Habits(self._columns, semicolons=self.header.sheet.delimiter == ";")
        self._totals_rows = 0
        # What was left out, for the user to know.
        self.notes: list[str] = []
        if unused := [heading for heading in self.header.headings if heading not in matched.values()]:
            self.notes.append(f"These columns are not used: {', '.join(unused)}.")
        # Parsing is the slow part, so the survey keeps the rows on disk for the reading.
        self._kept, self.size = tempfile.TemporaryFile(), 0  # noqa: SIM115
        weakref.finalize(self, self._kept.close)
        for records in batches(self._survey(), _KEPT_TOGETHER):
            marshal.dump(records, self._kept)
            self.size += len(records)

    def __iter__(self) -> Iterator[Row]:
        self._kept.seek(0)
        for _ in range(ceil(self.size / _KEPT_TOGETHER)):
            yield from (self._row(*record) for record in marshal.load(self._kept))

    def _records(self) -> Iterator[Record]:
        header = list(self.header.cells)
        for line, written in self.header.sheet.records():
            if line > self.header.line:
                tidied = [cells.tidy(cell) for cell in written]
                # A printed report repeats its header on each page, and may rule it off.
                if tidied != header and not _RULE.fullmatch("".join(tidied)):
                    yield line, tidied

    def _survey(self) -> Iterator[Record]:
        """The rows but for totals, while the file's habits are learned."""
        sums = dict.fromkeys(self._numeric, Decimal(0))
        size, blanked = 0, set[str]()
        for (line, row), (following, _) in pairwise(chain(self._records(), [(0, [])])):
            if self._is_labelled_total(row) or (not following and size and self._is_bare_total(row, sums)):
                self._leave_out_total(line, row, sums if not following else {})
                continue
            size += 1
            yield line, row
            self._habits.observe(line, row)
            blanked.update(row[place] for place in self._numeric if place < len(row) and row[place] in NOTHING)
            for place, figure in self._figures(row).items():
                sums[place] += figure
        self.notes += [f"“{mark}” in place of an optional figure is taken as blank." for mark in sorted(blanked)]

    def _figures(self, row: list[str]) -> dict[int, Decimal]:
        figures = {}
        for place in self._numeric:
            if place < len(row) and row[place]:
                with suppress(ValueError):
                    figures[place] = cells.number(row[place])
        return figures

    def _is_labelled_total(self, row: list[str]) -> bool:
        """A label and figures alone, where a true row could not be: "Total Wine" may be a customer."""
        filled = [cell for cell in row if cell]
        if not _TOTAL.fullmatch(filled[0]) or not all(map(_FIGURE.fullmatch, filled[1:])):
            return False
        return bool(self._row(0, row).problems)

    def _is_bare_total(self, row: list[str], sums: dict[int, Decimal]) -> bool:
        """With no label, a last row is a total only if it holds nothing but the columns' sums."""
        figures = self._figures(row)
        return len(figures) == sum(map(bool, row)) and figures.items() <= sums.items() and not row[0]

    def _leave_out_total(self, line: int, row: list[str], sums: dict[int, Decimal]) -> None:
        if self._totals_rows < _TOTALS_NOTED:
            self.notes.append(f"Line {line} is a totals row, and was left out.")
        self._totals_rows += 1
        for place, stated in self._figures(row).items():
            if stated != sums.get(place, stated):
                self.notes.append(
                    f"Line {line} gives {row[place]} as the total of {self._numeric[place].name}, "
                    f"but the rows add up to {number(sums[place])}."
                )

    def _row(self, line: int, written: list[str]) -> Row:
        row = Row(line, cells=written, places=self._places)
        if len(written) > len(self.headings) and self._overflows(written):
            row.refuse(None, "The row has more cells than the header. Put quotes around a value with a comma in it.")
            return row
        for column, place in self._columns:
            cell = written[place] if place < len(written) else ""
            if doubt := self._habits.doubt(place, cell):
                row.refuse(column, doubt)
            else:
                row.take(column, cell)
        return row

    def _overflows(self, written: list[str]) -> bool:
        """Spare blank cells are harmless, unless an unquoted 1,234.50 has pushed one out."""
        pairs = (",".join(written[place : place + 2]) for place in self._numeric)
        split = len(written) > len(self.header.cells) and any(map(_SPLIT_NUMBER.fullmatch, pairs))
        return split or any(written[len(self.headings) :])


def read_table(path: Path, columns: Columns) -> Iterator[Row]:
    return iter(Table(path, columns))
