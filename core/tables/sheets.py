"""A file as a grid of text: a workbook's sheet, or delimited text split one way."""

import csv
import re
import warnings
import weakref
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from openpyxl import Workbook, load_workbook

from core.tables import limits
from core.tables.limits import BadFile
from core.tables.text_files import TextFile

# A row's line number in the file, and its cells.
Record = tuple[int, list[str]]

DELIMITERS = ",;\t|"
UNCALCULATED = "#FORMULA!"
_ZERO_PADDED = re.compile(r"0[0\\-]*0")


@dataclass(frozen=True)
class DelimitedSheet:
    file: TextFile
    delimiter: str
    name = ""

    def records(self) -> Iterator[Record]:
        taken: list[str] = []

        def lines() -> Iterator[str]:
            for line in self.file.lines():
                taken.append(line)
                yield line

        number = 1
        try:
            for cells in csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True):
                # Spaces around quotes are forgiven, but a quote left open would swallow the rows after it.
                if '"' in taken[0] and any("\n" in cell for cell in cells):
                    list(csv.reader(taken, delimiter=self.delimiter, skipinitialspace=True, strict=True))
                yield number, cells
                number += len(taken)
                taken.clear()
        except csv.Error:
            raise OpenQuote(f"line {number} opens a quotation mark that is never closed.") from None


class OpenQuote(BadFile):
    pass


class Book:
    """Opening a workbook can mean reading it through, so its sheets share one, which closes when they are gone."""

    def __init__(self, path: Path) -> None:
        self._path, self._files = path, ExitStack()
        weakref.finalize(self, self._files.close)
        with _refusing_damage():
            _check_archive(path)
            self.written = self._open(data_only=False)

    @cached_property
    def calculated(self) -> Workbook:
        """The formulas' saved results."""
        return self._open(data_only=True)

    def _open(self, *, data_only: bool) -> Workbook:
        file = self._files.enter_context(self._path.open("rb"))
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(file, read_only=True, data_only=data_only, keep_links=False)
        return self._files.enter_context(closing(book))


@dataclass(frozen=True)
class WorkbookSheet:
    book: Book
    name: str
    delimiter = ""

    def records(self) -> Iterator[Record]:
        with _refusing_damage():
            # Formulas' results take a second pass, which starts only when a formula is met.
            results: Iterator[tuple[int, Any]] | None = None
            for number, cells in self._rows(self.book.written):
                limits.check_rows(number - 1)
                if not any(cell.data_type == "f" for cell in cells):
                    yield number, [_shown(cell) for cell in cells]
                    continue
                results = results or self._rows(self.book.calculated)
                calculated = next(row for at, row in results if at == number)
                yield number, [_result(*pair) for pair in zip(cells, calculated, strict=True)]

    def _rows(self, book: Workbook) -> Iterator[tuple[int, Any]]:
        sheet: Any = book[self.name]
        sheet.reset_dimensions()  # Some programs state a size that would cut rows off.
        return enumerate(sheet.iter_rows(), 1)


Sheet = DelimitedSheet | WorkbookSheet


def is_workbook(path: Path) -> bool:
    return limits.first_bytes(path).startswith(b"PK\x03\x04")


def sheets_of(path: Path) -> list[Sheet]:
    """Each way in which the file might hold its table."""
    if not is_workbook(path):
        file = TextFile(path)
        return [DelimitedSheet(file, delimiter) for delimiter in DELIMITERS]
    book = Book(path)
    return [WorkbookSheet(book, sheet.title) for sheet in book.written.worksheets if sheet.sheet_state == "visible"]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except BadFile:
        raise
    except Exception as error:  # A damaged workbook makes openpyxl raise errors of almost every kind.
        raise BadFile("The workbook is damaged. Open it, and save it again as xlsx or CSV.") from error


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist()}
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in sizes):
        raise BadFile("The file is a zip archive or another program's document. Save the table as CSV or as xlsx.")
    held = sum(size for name, size in sizes.items() if not name.startswith(("xl/worksheets/", "xl/media/")))
    if sum(sizes.values()) > limits.MAX_UNPACKED_BYTES or held > limits.MAX_HELD_BYTES:
        raise BadFile("The workbook unpacks to more than the limit. Save its sheet as CSV.")


def _result(written: Any, calculated: Any) -> str:
    never_calculated = written.data_type == "f" and calculated.value is None and calculated.data_type == "n"
    return UNCALCULATED if never_calculated else _shown(calculated)


def _shown(cell: Any) -> str:
    """A cell as text, with every digit that Excel keeps."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if abs(value) >= 10**15:
        return f"{value:E}"  # Excel has replaced the later digits with zeros.
    digits = f"{Decimal(f'{value:.15g}'):f}"
    pattern = cell.number_format or ""
    if digits.isdecimal() and _ZERO_PADDED.fullmatch(pattern):
        return digits.zfill(pattern.count("0"))
    return digits
