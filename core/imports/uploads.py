"""An uploaded file's way in: its columns are matched, a worker checks it, and on an order imports it."""

import io
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from core.actor import acting_as, current_actor
from core.imports.importer import Importer, importer_for
from core.imports.loading import Listener, layout_of, plain_file_name, remembered_choices, run_pass, save_findings
from core.imports.tally import REJECTION_HEADINGS, Tally
from core.models.imports import FileImport, ImportState
from core.refusals import Refusal
from core.tables import BadFile, cells, limits
from core.tables.columns import Choices, Header, find_header

_SAMPLES = 3
_PROGRESS_SECONDS = 1


class OutOfTurn(Refusal):
    pass


@dataclass(frozen=True)
class Heading:
    """One of a file's headings, some of its values, and the column that it is taken for."""

    text: str
    samples: list[str]
    column: str


def receive(importer: type[Importer], upload: "File[bytes]") -> FileImport:
    """Store an upload. It waits for its columns to be matched only if some heading is new to us."""
    limits.check_size(upload.size)
    record = FileImport(kind=importer.kind, name=plain_file_name(upload.name or importer.kind))
    settled = True
    with _on_disk(upload) as path:
        if importer.is_table(path):
            header = find_header(path, importer.columns)
            record.layout = layout_of(header)
            settled = _match_unasked(record, header, importer)
        with path.open("rb") as content:
            record.file.save("", File(content))
    if settled:
        _order(record, ImportState.CHECKING, skip_bad=True)
    return record


def headings_of(record: FileImport) -> list[Heading]:
    columns = importer_for(record.kind).columns
    with _on_disk(record.file) as path:
        header = find_header(path, columns)
        below = (row for line, row in header.sheet.records() if line > header.line and any(row))
        rows = list(islice(below, 50))
    taken_for = {heading: name for name, heading in (record.choices or header.guess(columns)).items()}
    headings = []
    for text, place in header.headings.items():
        values = dict.fromkeys(cells.tidy(row[place])[:40] for row in rows if place < len(row) and row[place].strip())
        headings.append(Heading(text, list(values)[:_SAMPLES], taken_for.get(text, "")))
    return headings


@transaction.atomic
def order_check(record: FileImport, choices: Choices | None = None) -> None:
    _insist_on_state(record, ImportState.MATCHING, ImportState.CHECKED, ImportState.REFUSED, ImportState.ANSWERED)
    if choices is not None:
        columns = importer_for(record.kind).columns
        record.choices = {column.name: choices.get(column.name, "") for column in columns}
        with _on_disk(record.file) as path:
            find_header(path, columns).match(columns, record.choices)
    _order(record, ImportState.CHECKING, skip_bad=True)


@transaction.atomic
def order_import(record: FileImport, *, skip_bad: bool) -> None:
    """A second click finds the import under way or done, and orders nothing."""
    _insist_on_state(record, ImportState.CHECKED, ImportState.IMPORTING, ImportState.IMPORTED)
    if record.state == ImportState.CHECKED:
        _order(record, ImportState.IMPORTING, skip_bad=skip_bad)


def carry_out(record_id: int, today: date) -> None:
    """Do what was last ordered. The rows and the record commit together, so this is safe to repeat."""
    waiting = FileImport.objects.filter(pk=record_id, state__in=(ImportState.CHECKING, ImportState.IMPORTING))
    try:
        with transaction.atomic():
            if record := waiting.select_for_update(no_key=True).first():
                listener = Listener(progress=_Progress(record).write)
                with acting_as(record.ordered_by), _on_disk(record.file) as path, Tally() as tally:
                    run_pass(record, path, today, tally, keep=record.state == ImportState.IMPORTING, listener=listener)
                    save_findings(record, tally)
    except Exception:
        waiting.update(state=ImportState.REFUSED, refusal="An unexpected fault stopped the work. Nothing was imported.")
        raise
    finally:
        default_storage.delete(_Progress.name_for(record_id))


def progress_of(record: FileImport) -> tuple[int, int] | None:
    """Rows done, and rows in all. None until a worker has begun on them."""
    with suppress(OSError, ValueError), default_storage.open(_Progress.name_for(record.pk)) as file:
        done, size = map(int, file.read().split())
        return done, size
    return None


def blank_workbook(importer: type[Importer]) -> io.BytesIO:
    """A template whose text columns are formatted as text, so that Excel leaves 00123 and 5/8 alone."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.append([column.name for column in importer.columns])
    sheet.freeze_panes = "A2"
    for place, column in enumerate(importer.columns, 1):
        shape = sheet.column_dimensions[get_column_letter(place)]
        shape.width = max(14, len(column.name) + 3)
        if column.parse not in (*cells.NUMERIC, cells.day):
            shape.number_format = "@"
    book.save(content := io.BytesIO())
    content.seek(0)
    return content


class _Progress:
    """Kept in the document store, because nobody else sees the database until the import commits."""

    def __init__(self, record: FileImport) -> None:
        self._name = self.name_for(record.pk)
        self._written = 0.0

    @staticmethod
    def name_for(record_id: int) -> str:
        return f"imports/progress-{record_id}"

    def write(self, done: int, size: int) -> None:
        if time.monotonic() - self._written >= _PROGRESS_SECONDS:
            default_storage.delete(self._name)
            default_storage.save(self._name, ContentFile(f"{done} {size}".encode()))
            self._written = time.monotonic()


def _match_unasked(record: FileImport, header: Header, importer: type[Importer]) -> bool:
    remembered = remembered_choices(record)
    try:
        matched = header.match(importer.columns, remembered)
    except BadFile:
        return False
    record.choices = {column.name: matched.get(column.name, "") for column in importer.columns}
    return bool(remembered) or header.headings.keys() <= {*matched.values(), *REJECTION_HEADINGS}


def _insist_on_state(record: FileImport, *states: ImportState) -> None:
    record.refresh_from_db(from_queryset=FileImport.objects.select_for_update(no_key=True))
    if record.state not in states:
        raise OutOfTurn(f"That cannot be done with this file now. Its state is “{record.get_state_display()}”.")


def _order(record: FileImport, state: ImportState, *, skip_bad: bool) -> None:
    record.state, record.skip_bad, record.ordered_by = state, skip_bad, current_actor()
    record.save()


@contextmanager
def _on_disk(content: "File[bytes]") -> Iterator[Path]:
    """The document store may be remote, and a file is read more than once."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        with path.open("wb") as copy, content.open("rb"):
            shutil.copyfileobj(content, copy)
        yield path
