"""Database triggers that make a table append-only.

SQLite drops a table's triggers when a migration rebuilds it, so such a migration must add them again.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_REFUSE = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger AS $$
BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END
$$ LANGUAGE plpgsql
"""
_EVENTS = ("update", "delete")


def forbid_changes(editor: BaseDatabaseSchemaEditor, table: str) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute(_REFUSE)
        refuse = "EXECUTE FUNCTION refuse_change()"
    else:
        refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
    for event in _EVENTS:
        editor.execute(f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} FOR EACH ROW {refuse}")


def allow_changes(editor: BaseDatabaseSchemaEditor, table: str) -> None:
    on_table = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
    for event in _EVENTS:
        editor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}{on_table}")


def append_only(*tables: str) -> migrations.RunPython:
    def forward(_: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        for table in tables:
            forbid_changes(editor, table)

    def backward(_: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        for table in tables:
            allow_changes(editor, table)

    return migrations.RunPython(forward, backward)
