"""Writing many rows at once."""

from collections.abc import Collection, Sequence

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model


def insert(rows: Sequence[Model]) -> None:
    """Save new rows of one model, and give each its id."""
    if rows:
        type(rows[0])._base_manager.bulk_create(rows)


def append(rows: Sequence[Model], varying: Collection[str]) -> None:
    """Save new rows that are alike but for the `varying` fields. They are not given their ids.

    It is for rows that come by the hundred thousand, where `bulk_create` would take half of the time.
    """
    if not rows:
        return
    database, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields = [field for field in meta.concrete_fields if not field.primary_key]
    own, alike = (
        [each for each in fields if each.name in varying],
        [each for each in fields if each.name not in varying],
    )
    shared = [field.get_db_prep_save(getattr(rows[0], field.attname), database) for field in alike]
    values = [[field.get_db_prep_save(getattr(row, field.attname), database) for field in own] + shared for row in rows]
    quote = database.ops.quote_name
    names, places = ", ".join(quote(field.column) for field in own + alike), ", ".join(["%s"] * len(fields))
    with database.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quote(meta.db_table)} ({names}) VALUES ({places})", values)
