"""All of a utility's data, in files that need no Meterbook to read."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import datetime
from io import TextIOWrapper
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from core.encryption import EncryptedField, FingerprintField
from core.exports import Rows, write_csv
from core.figures import count
from core.models.audit import audit
from core.refusals import Refusal
from core.snapshots import one_moment
from office.backups.making import stored_names
from office.backups.tables import Table

Opener = Callable[[str], AbstractContextManager[IO[bytes]]]
_CHUNK = 2000


class CannotExport(Refusal):
    pass


@dataclass
class Export:
    tables: int = 0
    rows: int = 0
    documents: int = 0

    def __str__(self) -> str:
        return f"{count(self.rows, 'row')} in {count(self.tables, 'table')}, and {count(self.documents, 'document')}"


def export_data(target: Path, *, with_documents: bool = True) -> Export:
    """`target` is a new .zip file or a new folder. It appears only once it is whole, and only its owner may read it."""
    export = Export()
    try:
        if target.exists():
            raise CannotExport(f"{target} exists already. Name a new folder, or a new .zip file.")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".", suffix=".part") as scratch:
            draft, is_zip = Path(scratch, "export"), target.suffix.lower() == ".zip"
            with (_archive if is_zip else _folder)(draft) as create:
                with one_moment():
                    _write_tables(create, export)
                # After the tables, so that every document that they name is there to be copied.
                for name in stored_names("") if with_documents else ():
                    with default_storage.open(name) as document, create(f"documents/{name}") as copy:
                        shutil.copyfileobj(document, copy)
                    export.documents += 1
            draft.chmod(0o600 if is_zip else 0o700)
            os.rename(draft, target)
    except OSError as error:
        raise CannotExport(f"The export {target} was not made: {error.strerror or error}.") from None
    audit(f"Exported all data to {target.name}: {export}")
    return export


@contextmanager
def _archive(path: Path) -> Iterator[Opener]:
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        yield lambda name: archive.open(name, "w", force_zip64=True)


@contextmanager
def _folder(path: Path) -> Iterator[Opener]:
    def create(name: str) -> IO[bytes]:
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        return (path / name).open("wb")

    yield create


def _write_tables(create: Opener, export: Export) -> None:
    contents, columns = [], list[tuple[object, ...]]()
    for table in _tables():
        name, fields, before = table._meta.db_table, table._meta.local_concrete_fields, export.rows
        kept = [field.attname for field in fields if not _is_secret(field)]
        _write(create, f"tables/{name}.csv", kept, _rows(table, kept, export))
        export.tables += 1
        contents.append((name, table._meta.verbose_name_plural, export.rows - before))
        columns += [(name, field.attname, field.verbose_name, _about(field)) for field in fields]
    _write(create, "tables.csv", ["table", "holds", "rows"], contents)
    _write(create, "columns.csv", ["table", "column", "meaning", "values"], columns)


def _tables() -> list[Table]:
    """Meterbook's own, and the staff. Sessions, login attempts and two-factor keys belong to other apps."""
    exported = (*settings.METERBOOK_APPS, "auth")
    every = apps.get_models(include_auto_created=True)
    stored = (table for table in every if table._meta.managed and not table._meta.proxy)
    return sorted((table for table in stored if table._meta.app_label in exported), key=lambda t: t._meta.db_table)


def _is_secret(field: "models.Field[Any, Any]") -> bool:
    return isinstance(field, EncryptedField | FingerprintField) or field.name == "password"


def _about(field: "models.Field[Any, Any]") -> str:
    if _is_secret(field):
        return "Secret, so left out"
    if isinstance(field, models.ForeignKey):
        return f"{field.target_field.attname} in {field.target_field.model._meta.db_table}"
    if isinstance(field, models.FileField):
        return "A file under documents/"
    if isinstance(field, models.JSONField):
        return "JSON"
    return "; ".join(f"{value} = {label}" for value, label in field.flatchoices)


def _rows(table: Table, names: list[str], export: Export) -> Rows:
    as_json = [isinstance(table._meta.get_field(name), models.JSONField) for name in names]
    for row in table._base_manager.order_by("pk").values_list(*names).iterator(_CHUNK):
        export.rows += 1
        yield [_cell(value, is_json) for value, is_json in zip(row, as_json, strict=True)]


def _cell(value: object, is_json: bool) -> object:
    if is_json:
        return json.dumps(value, ensure_ascii=False)
    return timezone.localtime(value).isoformat() if isinstance(value, datetime) else value


def _write(create: Opener, name: str, header: list[str], rows: Rows) -> None:
    with create(name) as file, TextIOWrapper(file, encoding="utf-8-sig", newline="") as text:
        write_csv(text, header, rows)
