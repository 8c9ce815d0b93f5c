"""A row that has been read, and what is wrong with it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from core.tables.columns import Column
from core.tables.sheets import UNCALCULATED

T = TypeVar("T")

# What exports write in an empty cell.
NOTHING = frozenset(("-", "--", "–", "—", "N/A", "n/a", "NA", "NULL", "null", "None", "none", "\\N"))
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!|#+)")


@dataclass(frozen=True, slots=True)
class Problem:
    line: int
    column: str
    value: str
    cause: str

    def __str__(self) -> str:
        return f"line {self.line}: {self.reason}"

    @property
    def reason(self) -> str:
        """The column, the value and the cause."""
        value = self.value if len(self.value) <= 60 else f"{self.value[:59]}…"
        where = f"{self.column} “{value}”" if value else self.column
        return f"{where}: {self.cause}" if where else self.cause


@dataclass(slots=True, eq=False)
class Row:
    """`values` has, by column name, the cells that were filled in and could be read."""

    line: int
    values: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    # The whole row as the file has it, and the place in it of each column.
    cells: Sequence[str] = ()
    places: Mapping[str, int] = field(default_factory=dict)

    def __getitem__(self, column: Column[T]) -> T:
        """A required column's value, on a row with no problems."""
        value: T = self.values[column.name]
        return value

    def get(self, column: Column[T]) -> T | None:
        return self.values.get(column.name)

    def text(self, name: str) -> str:
        """A cell as it was written."""
        place = self.places.get(name, len(self.cells))
        return self.cells[place] if place < len(self.cells) else ""

    def take(self, column: Column[Any], cell: str) -> None:
        """Parse a cell into `values`, or note why it cannot be."""
        if not cell or (cell in NOTHING and not column.required):
            if column.required:
                self.refuse(column, "This is required, and is blank.")
        elif cell == UNCALCULATED:
            self.refuse(column, "This formula has no saved result. Open the workbook in a spreadsheet, and save it.")
        elif cell[0] == "#" and _SPREADSHEET_ERROR.fullmatch(cell):
            self.refuse(column, "This is a spreadsheet's error, not a value.")
        else:
            try:
                self.values[column.name] = column.parse(cell)
            except ValueError as cause:
                self.refuse(column, str(cause))

    def refuse(self, column: Column[Any] | str | None, cause: str) -> None:
        name = column.name if isinstance(column, Column) else column or ""
        self.problems.append(Problem(self.line, name, self.text(name), cause))
