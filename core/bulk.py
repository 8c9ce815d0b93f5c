"""Writing many rows at once."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import CursorWrapper
from django.db.models import Model

# Fields of just these classes hand PostgreSQL a value of that type unchanged, so they need not be asked.
_TAKEN_AS_IT_IS: dict[type, type] = {
    **dict.fromkeys((models.CharField, models.EmailField, models.TextField), str),
    **dict.fromkeys((models.BigAutoField, models.ForeignKey, models.PositiveSmallIntegerField), int),
    models.BooleanField: bool,
    models.DateField: date,
}


def insert(rows: Sequence[Model]) -> None:
    """Save new rows of one model, and give each its id."""
    if len(rows) > 1 and connections[DEFAULT_DB_ALIAS].vendor == "postgresql":
        _copy(rows)
    elif rows:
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
        if database.vendor == "postgresql":
            _copy_values(cursor, meta.db_table, names, values)
        else:
            cursor.executemany(f"INSERT INTO {quote(meta.db_table)} ({names}) VALUES ({places})", values)


def _copy(rows: Sequence[Model]) -> None:
    """PostgreSQL's COPY, which spares building and parsing a statement with tens of thousands of values."""
    database, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields, new = meta.concrete_fields, [row for row in rows if row.pk is None]
    names = ", ".join(database.ops.quote_name(str(field.column)) for field in fields)
    with database.cursor() as cursor:
        sequence = "(SELECT pg_get_serial_sequence(%s, 'id')::regclass)"
        next_ids = f"SELECT nextval({sequence}) FROM generate_series(1, %s) ORDER BY 1"
        cursor.execute(next_ids, [meta.db_table, len(new)])
        for row, (pk,) in zip(new, cursor.fetchall(), strict=True):
            row.pk = pk
        for row in rows:
            row._prepare_related_fields_for_save("insert")  # type: ignore[attr-defined]
            row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
        _copy_values(cursor, meta.db_table, names, _prepared(rows, database))


def _prepared(rows: Sequence[Model], database: BaseDatabaseWrapper) -> Iterator[list[object]]:
    columns = [
        (field.attname, _TAKEN_AS_IT_IS.get(type(field)), field.get_db_prep_save)
        for field in rows[0]._meta.concrete_fields
    ]
    for row in map(vars, rows):
        yield [
            row[name] if type(row[name]) is plain else prepare(row[name], database) for name, plain, prepare in columns
        ]


def _copy_values(cursor: CursorWrapper, table: str, columns: str, values: Iterable[Sequence[object]]) -> None:
    with cursor.db.wrap_database_errors, cursor.cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
        for each in values:
            copy.write_row(each)
