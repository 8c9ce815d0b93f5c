"""A row that has been read, and what is wrong with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from core.tables.columns import Column

T = TypeVar("T")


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

    def refuse(self, column: Column[Any] | str | None, cause: str) -> None:
        name = column.name if isinstance(column, Column) else column or ""
        self.problems.append(Problem(self.line, name, self.text(name), cause))
