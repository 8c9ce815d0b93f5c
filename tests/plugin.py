"""Lets a test that commits be cleaned up after, whichever folder it is in."""

import pytest
from django.db.backends.sqlite3.base import DatabaseOperations


@pytest.fixture(scope="session", autouse=True)
def flush_append_only_tables():
    """SQLite has no TRUNCATE, and the ledger's triggers refuse the DELETE that Django uses in its place."""
    plain_flush = DatabaseOperations.sql_flush

    def flush_without_triggers(operations, *args, **options):
        with operations.connection.cursor() as cursor:
            triggers = dict(cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall())
        drops = [f'DROP TRIGGER "{name}"' for name in triggers]
        return [*drops, *plain_flush(operations, *args, **options), *triggers.values()]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "sql_flush", flush_without_triggers)
        yield
