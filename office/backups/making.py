"""Makes a backup while the office works."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from io import TextIOWrapper
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from core.models.audit import audit
from core.refusals import Refusal
from core.snapshots import one_moment
from office.backups.archive import DOCUMENTS, FORMAT, MANIFEST, tables_at
from office.backups.tables import dump_rows

MADE_A_BACKUP = "Made the backup"


class CannotBackUp(Refusal):
    pass


@dataclass(frozen=True)
class Backup:
    path: Path
    documents: int


def back_up(target: Path, *, with_documents: bool = True) -> Backup:
    """`target` is a new file, or a folder for one. The file appears only once it is whole."""
    path = target / f"meterbook-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip" if target.is_dir() else target
    if path.exists():
        raise CannotBackUp(f"{path} exists already.")
    try:
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", suffix=".part", delete=False) as draft:
            try:
                with ZipFile(draft, "w", ZIP_DEFLATED) as archive:
                    _write_tables(archive)
                    # After the tables, so that every document that they name is there to be copied.
                    documents = _write_documents(archive) if with_documents else 0
                draft.flush()
                os.fsync(draft.fileno())
                os.rename(draft.name, path)
            finally:
                Path(draft.name).unlink(missing_ok=True)
    except OSError as error:
        raise CannotBackUp(f"The backup {path} was not made: {error}.") from None
    audit(f"{MADE_A_BACKUP} {path.name}")
    return Backup(path, documents)


def _write_tables(archive: ZipFile) -> None:
    with one_moment():
        loader = MigrationLoader(connection)
        applied = sorted(loader.applied_migrations.keys() & loader.graph.nodes.keys())
        manifest = {"format": FORMAT, "made_at": timezone.now().isoformat(), "migrations": applied}
        archive.writestr(MANIFEST, json.dumps(manifest))
        for name, table in tables_at(loader, applied).items():
            with TextIOWrapper(archive.open(name, "w", force_zip64=True), encoding="utf-8") as entry:
                entry.writelines(f"{line}\n" for line in dump_rows(table))


def _write_documents(archive: ZipFile) -> int:
    count = 0
    for name in stored_names(""):
        # A ZipInfo is not compressed, and a PDF is already.
        entry = ZipInfo(DOCUMENTS + name)
        with default_storage.open(name) as document, archive.open(entry, "w", force_zip64=True) as copy:
            shutil.copyfileobj(document, copy)
        count += 1
    return count


def stored_names(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return  # No document has been made yet.
    yield from (folder + name for name in sorted(files))
    for name in sorted(folders):
        yield from stored_names(f"{folder}{name}/")
