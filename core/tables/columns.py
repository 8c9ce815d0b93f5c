"""What a table should hold, and how the headings of a file are matched to it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, Generic, TypeVar

from core.tables.cells import plain_name, tidy
from core.tables.limits import BadFile
from core.tables.sheets import OpenQuote, Sheet, sheets_of

T_co = TypeVar("T_co", covariant=True)

# How far down the header may be, under titles and blank rows.
HEADER_WITHIN = 50
_SYMBOLS = {"kw": "kW", "kva": "kVA", "kvarh": "kVARh", "zip": "ZIP", "id": "ID"}
_NUMBER_SUFFIX = re.compile("(number|num|nbr|no)$")
# A note that adds nothing. Any other, such as a unit, may change the meaning.
_IDLE_NOTE = re.compile(r"[(\[](\$|usd|required|optional|[ymd/-]+|y/n|yes/no)[)\]]", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column(Generic[T_co]):
    """A `required` column must be in the file, and filled in on every row."""

    name: str
    parse: Callable[[str], T_co]
    required: bool = False
    synonyms: tuple[str, ...] = ()
    help: str = ""

    @property
    def label(self) -> str:
        return " ".join(_SYMBOLS.get(word.lower(), word) for word in self.name.capitalize().split("_"))

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(map(heading_key, (self.name, *self.synonyms)))


Columns = Sequence[Column[Any]]
# Which heading holds each column, by the column's name. An empty heading leaves the column out.
Choices = Mapping[str, str]


def heading_key(heading: str) -> str:
    """“Acct #”, “ACCT_NO” and “Acct. Number” come to the same."""
    return _NUMBER_SUFFIX.sub("number", plain_name(_IDLE_NOTE.sub("", heading)))


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    line: int
    cells: tuple[str, ...]

    @cached_property
    def headings(self) -> dict[str, int]:
        """Each heading's place in the row. One that repeats is numbered."""
        places, seen = {}, Counter[str]()
        for place, cell in enumerate(self.cells):
            if cell:
                seen[cell] += 1
                places[cell if seen[cell] == 1 else f"{cell} ({seen[cell]})"] = place
        return places

    def candidates(self, column: Column[Any]) -> list[str]:
        """The headings that could be this column. Its own name outranks a synonym."""
        keys = {heading: heading_key(self.cells[place]) for heading, place in self.headings.items()}
        named = [heading for heading, key in keys.items() if key == heading_key(column.name)]
        return named or [heading for heading, key in keys.items() if key in column.keys]

    def guess(self, columns: Columns) -> dict[str, str]:
        """The columns whose heading is beyond doubt."""
        return {column.name: found[0] for column in columns if len(found := self.candidates(column)) == 1}

    def match(self, columns: Columns, choices: Choices) -> dict[str, str]:
        """The heading of each column that the file has. A doubt is refused, unless `choices` settles it."""
        chosen = {name: self._spelled(heading) for name, heading in choices.items() if heading}
        open_columns = [column for column in columns if column.name not in choices]
        matched = {name: each for name, each in self.guess(open_columns).items() if each not in chosen.values()}
        matched |= chosen
        if faults := list(self._faults(columns, choices, matched)):
            found = ", ".join(islice(self.headings, 40))
            raise BadFile(f"{' '.join(faults)} The headings on line {self.line} are: {found[:600]}.")
        return matched

    def _spelled(self, heading: str) -> str:
        alike = [each for each in self.headings if plain_name(each) == plain_name(heading)]
        if heading not in self.headings and len(alike) != 1:
            raise BadFile(f"There is no heading “{heading}” on line {self.line}.")
        return heading if heading in self.headings else alike[0]

    def _faults(self, columns: Columns, choices: Choices, matched: Choices) -> Iterator[str]:
        known = {key for column in columns for key in column.keys}
        spare = {heading_key(each): each for each in self.headings if each not in matched.values()}
        missing = []
        for column in (column for column in columns if column.name not in matched):
            rivals = [] if column.name in choices else self.candidates(column)
            near = get_close_matches(heading_key(column.name), sorted(spare.keys() - known), 1, 0.87)
            if len(rivals) > 1:
                yield f"Both “{rivals[0]}” and “{rivals[1]}” could be the column {column.name}: keep one."
            elif near and column.name not in choices:
                yield f"“{spare[near[0]]}” looks like a misspelling of the column {column.name}: correct or remove it."
            elif column.required:
                missing.append(column.name)
        if missing:
            yield f"The file lacks the required column{'s' * (len(missing) > 1)} {', '.join(missing)}."
        for heading, uses in Counter(matched.values()).items():
            if uses > 1:
                yield f"“{heading}” is chosen for more than one column."


def find_header(path: Path, columns: Columns) -> Header:
    """The row that looks most like these columns' headings, on any sheet and with any delimiter."""

    def likeness(header: Header) -> tuple[int, int]:
        keys = set(map(heading_key, header.cells))
        known = sum(not column.keys.isdisjoint(keys) for column in columns)
        # One known word could be a title's, as in "Date: June 29".
        return (known, 0) if known > 1 else (0, sum(any(map(str.isalpha, cell)) for cell in header.cells))

    best = [max(rows, key=likeness) for sheet in sheets_of(path) if (rows := _top_rows(sheet))]
    if not best:
        raise BadFile("The file has no table: it is blank, or its first line opens a quotation mark that never closes.")
    whole = [each for each in best if all(each.candidates(column) for column in columns if column.required)]
    if len(names := [each.sheet.name for each in whole if each.sheet.name]) > 1:
        raise BadFile(f"The sheets “{names[0]}” and “{names[1]}” both hold such a table. Save each as its own file.")
    return max(whole or best, key=likeness)


def _top_rows(sheet: Sheet) -> list[Header]:
    rows = []
    with suppress(OpenQuote):  # The wrong delimiter can leave a quote open. If it is the right one, reading says so.
        for line, cells in islice(sheet.records(), HEADER_WITHIN):
            if any(tidied := tuple(map(tidy, cells))):
                rows.append(Header(sheet, line, tidied))
    return rows
