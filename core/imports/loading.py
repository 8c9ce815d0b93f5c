"""A pass over a file: all of it goes in, or none."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from django.core.files import File
from django.db import IntegrityError, transaction
from django.utils import timezone

from core.actor import current_actor
from core.batches import batches
from core.figures import count
from core.imports.importer import Importer, importer_for
from core.imports.tally import REJECTION_HEADINGS, Tally
from core.models.audit import audit
from core.models.imports import FileImport, ImportState
from core.money import Money
from core.refusals import Refusal
from core.tables import Row, limits
from core.tables.columns import Choices, Header, find_header

BATCH = 1000


class BadRows(Refusal):
    pass


class Overtaken(Refusal):
    pass


@dataclass(frozen=True)
class Listener:
    """Hears each problem and warning, and how many rows are done out of how many."""

    tell: Callable[[str], None] = lambda message: None
    progress: Callable[[int, int], None] = lambda done, size: None


def import_file(
    kind: str,
    path: Path,
    today: date,
    *,
    dry_run: bool = False,
    skip_bad: bool = False,
    choices: Choices | None = None,
    listener: Listener | None = None,
) -> FileImport:
    """Import a file in one step. The record's `refusal` says if it was refused. A dry run stores no record."""
    importer = importer_for(kind)
    limits.first_bytes(path)
    record = FileImport(kind=importer.kind, name=plain_file_name(path.name), skip_bad=skip_bad)
    record.ordered_by = current_actor()
    if importer.is_table(path):
        record.layout = layout_of(find_header(path, importer.columns))
    record.choices = {**remembered_choices(record), **(choices or {})}
    if unknown := record.choices.keys() - {column.name for column in importer.columns}:
        raise Refusal(f"A file of {importer.kind} has no column called {', '.join(sorted(unknown))}.")
    with transaction.atomic(), Tally((listener or Listener()).tell) as tally:
        run_pass(record, path, today, tally, keep=not dry_run, listener=listener)
        if not dry_run:
            with path.open("rb") as content:
                record.file.save("", File(content), save=False)
            save_findings(record, tally)
    return record


def import_rows(kind: str, rows: Iterable[Mapping[str, object]], today: date, *, source: str = "") -> None:
    """Rows that a program makes, by column name, through the same checks as a file's. All go in, or none."""
    with transaction.atomic(), Tally() as tally:
        importer = importer_for(kind)(today, source, tally)
        _load(importer, (_parsed(importer, line, row) for line, row in enumerate(rows, 1)), lambda done: None)
        if tally.rejected:
            raise BadRows("\n".join(tally.problems))
        audit(f"Imported {count(tally.added, 'row')} of {kind}")


def run_pass(
    record: FileImport, path: Path, today: date, tally: Tally, *, keep: bool, listener: Listener | None = None
) -> None:
    """Load the file and fill in the record, which is not saved. Unless `keep`, what was loaded is rolled back."""
    importer = importer_for(record.kind)(today, record.name, tally)
    progress = (listener or Listener()).progress
    record.refusal = ""
    try:
        source = importer.open(path, record.choices)
        tally.headings, tally.notes = source.headings, list(source.notes)
        with transaction.atomic():
            _wait_for_other_imports()
            _load(importer, source, lambda done: progress(done, source.size))
            if tally.rejected and not record.skip_bad and not importer.answers:
                raise BadRows(f"{count(tally.rejected, 'row is', 'rows are')} bad, so nothing was imported.")
            transaction.set_rollback(not keep)
    except Refusal as refusal:
        record.refusal = str(refusal)
    passed = ImportState.ANSWERED if importer.answers else ImportState.IMPORTED if keep else ImportState.CHECKED
    record.state = ImportState.REFUSED if record.refusal else passed
    for name in ("added", "skipped", "rejected", "warned"):
        setattr(record, name, getattr(tally, name))
    record.findings, record.finished_at = tally.findings(), timezone.now()


def save_findings(record: FileImport, tally: Tally) -> None:
    for stored, spool in ((record.rejected_rows, tally.rejected_rows), (record.answers, tally.answers)):
        stored.delete(save=False)
        if spool.started:
            stored.save("", spool.content(), save=False)
    record.save()
    if record.state == ImportState.IMPORTED:
        audit(f"Imported {record}: {record.counts}")


def layout_of(header: Header) -> str:
    """A file of rejected rows has the layout of the file that they came from."""
    headings = sorted(header.headings.keys() - REJECTION_HEADINGS)
    return hashlib.sha256("\n".join(headings).encode()).hexdigest()


def remembered_choices(record: FileImport) -> dict[str, str]:
    """The choices with which a file of the same kind and headings last went in."""
    done = (ImportState.IMPORTED, ImportState.ANSWERED)
    earlier = FileImport.objects.filter(kind=record.kind, layout=record.layout, state__in=done).first()
    return earlier.choices if earlier else {}


def plain_file_name(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)[-255:]


def _wait_for_other_imports() -> None:
    """Imports take turns, by locking the oldest record, so that each sees what the one before it stored."""
    list(FileImport.objects.order_by("pk").select_for_update(no_key=True).values_list("pk")[:1])


def _load(importer: Importer, rows: Iterable[Row], progress: Callable[[int], None]) -> None:
    tally = importer.tally
    try:
        for batch in batches(rows, BATCH):
            importer.load(batch if importer.answers else [row for row in batch if not row.problems])
            tally.count(batch)
            progress(tally.added + tally.skipped + tally.rejected)
        importer.finish()
    except IntegrityError as error:
        raise Overtaken("Someone changed the same records meanwhile, so nothing was imported. Try again.") from error


def _parsed(importer: Importer, line: int, given: Mapping[str, object]) -> Row:
    columns = {column.name: column for column in importer.columns}
    written = {name: str(value.amount if isinstance(value, Money) else value) for name, value in given.items()}
    row = Row(line, cells=list(written.values()), places={name: place for place, name in enumerate(written)})
    for name in given.keys() - columns.keys():
        row.refuse(name, "There is no such column.")
    for name, column in columns.items():
        row.take(column, "" if given.get(name) is None else written[name])
    return row
