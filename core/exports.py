"""Rows out, as CSV or xlsx, in forms that no spreadsheet will run as a formula."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Protocol

from django.http import FileResponse
from django.utils import timezone
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from core.money import Money, cents

FORMATS = ("csv", "xlsx")
Rows = Iterable[Sequence[object]]

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class TextOut(Protocol):
    def write(self, text: str, /) -> object: ...


def _plain(value: object) -> str | Decimal | int | date:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Money):
        return cents(value.amount)
    if isinstance(value, datetime):
        return timezone.localtime(value).replace(tzinfo=None, microsecond=0)
    return value if isinstance(value, Decimal | int | date) else _CONTROL.sub("", str(value))


def _csv_cell(value: object) -> str:
    plain = _plain(value)
    text = f"{plain:f}" if isinstance(plain, Decimal) else str(plain)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def write_csv(out: TextOut, header: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)


def write_xlsx(out: IO[bytes], header: Sequence[str], rows: Rows) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()

    def cell(value: object) -> object:
        plain = _plain(value)
        if not isinstance(plain, str):
            return plain
        text = WriteOnlyCell(sheet, plain)
        text.data_type = "s"
        return text

    sheet.append([cell(name) for name in header])
    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(out)


def download(name: str, file_format: str, header: Sequence[str], rows: Rows) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115  The response closes it.
    if file_format == "xlsx":
        write_xlsx(file, header, rows)
    else:
        # The byte-order mark makes Excel read accents rightly.
        text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
        write_csv(text, header, rows)
        text.detach()
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.{file_format}")
