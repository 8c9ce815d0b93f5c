"""Some cells read two ways, such as 3/6/2026 and 2,125. The rest of their file says whether to trust them."""

import re
from collections.abc import Sequence
from typing import Any

from core.tables import cells, dates
from core.tables.columns import Column

# A dollar sign, a decimal point, two thousands commas, or a date with slashes.
_AMERICAN = re.compile(r"\$|\.(\d\d?|\d{4,})\D*$|,\d{3}[,.]|^\d\d?/")


class Habits:
    """Shown every row first, it then knows which cells are in doubt."""

    def __init__(self, columns: Sequence[tuple[Column[Any], int]], *, semicolons: bool) -> None:
        self._days = [place for column, place in columns if column.parse == cells.day]
        self._numbers = [place for column, place in columns if column.parse in cells.NUMERIC]
        # Amounts and counts never have three decimals, so only these can be misread for want of proof.
        self._fractions = [place for column, place in columns if column.parse in (cells.number, cells.quantity)]
        self._day_first = self._decimal_comma = ""
        self._may_be_european, self._has_doubtful_comma = semicolons, False

    def observe(self, line: int, row: Sequence[str]) -> None:
        def of(places: list[int]) -> list[str]:
            return [row[place] for place in places if place < len(row)]

        if not self._day_first and any(map(dates.puts_day_first, of(self._days))):
            self._day_first = f"row {line} puts the day before the month. Write dates like 2026-06-29"
        if not self._decimal_comma and any(map(cells.has_decimal_comma, of(self._numbers))):
            self._decimal_comma = f"row {line} marks decimals with a comma. Write numbers like 1234.50"
        if self._may_be_european:
            self._may_be_european = not any(map(_AMERICAN.search, of(self._days + self._numbers)))
            self._has_doubtful_comma |= any("," in cell and cells.reads_both_ways(cell) for cell in of(self._fractions))

    def doubt(self, place: int, cell: str) -> str:
        """Why the cell could be read two ways, if it could."""
        why = ""
        if self._day_first and place in self._days and dates.reads_both_ways(cell):
            why = self._day_first
        elif self._decimal_comma and place in self._numbers and cells.reads_both_ways(cell):
            why = self._decimal_comma
        elif self._may_be_european and self._has_doubtful_comma and place in self._fractions:
            why = "files with semicolons often mark decimals with a comma. Write numbers like 1234.50"
            why = why if cells.reads_both_ways(cell) else ""
        return why and f"This could be read two ways, because {why}."
