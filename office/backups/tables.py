"""A table's rows as lines of JSON, which SQLite and PostgreSQL both read back exactly."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast

from core.encryption import EncryptedField, decrypt

Table = type[models.Model]
_CHUNK = 2000


def dump_rows(table: Table) -> Iterator[str]:
    """The column names, then each row. Secrets stay encrypted."""
    fields = table._meta.local_concrete_fields
    cells = [Cast(f.name, models.TextField()) if isinstance(f, EncryptedField) else f.attname for f in fields]
    yield json.dumps([field.attname for field in fields])
    for row in table._base_manager.order_by("pk").values_list(*cells).iterator(_CHUNK):
        yield json.dumps(row, default=str, separators=(",", ":"))


def load_rows(table: Table, lines: Iterable[bytes]) -> None:
    """Writes below the models, so that no default, audit entry or new time stamp comes between."""
    records = map(json.loads, lines)
    by_name = {field.attname: field for field in table._meta.local_concrete_fields}
    fields = [by_name[name] for name in next(records)]
    rows = ([_stored(field, cell) for field, cell in zip(fields, record, strict=True)] for record in records)
    quote = connection.ops.quote_name
    target = f"{quote(table._meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            while chunk := list(islice(rows, _CHUNK)):
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", chunk)


def _stored(field: "models.Field[Any, Any]", cell: Any) -> Any:
    if cell is None:
        return None
    if isinstance(field, EncryptedField):
        if cell:
            decrypt(cell)  # A missing key must come to light now, not when a caller is on the line.
        return cell
    return field.get_db_prep_save(field.to_python(cell), connection)
