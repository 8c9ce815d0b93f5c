"""Rules for the whole suite: which database a test is for, what may be skipped, and how to clean up."""

import os

import pytest
from django.db import connection
from django.db.backends.sqlite3.base import DatabaseOperations

IN_CI = os.environ.get("CI") == "true"
SQL_TESTS = ("test_ledger.py", "test_runs.py", "test_search.py", "test_late_fees.py", "test_backups.py", "test_bulk.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """CI runs the suite on each database, so there a test for the other one is left to the other pass."""
    for item in items:
        if _is_tied_to_postgresql(item):
            item.add_marker("postgresql")
    for_other_database = [item for item in items if _database_of(item) != connection.vendor]
    if IN_CI:
        config.hook.pytest_deselected(items=for_other_database)
        items[:] = [item for item in items if _database_of(item) == connection.vendor]
    else:
        for item in for_other_database:
            item.add_marker(pytest.mark.skip(f"needs {_database_of(item)}, which DATABASE_URL chooses"))


def _is_tied_to_postgresql(item):
    """What `-m postgresql` selects: the tests that need it, the browser's, and those of the SQL behind the money."""
    marker = item.get_closest_marker("only_on")
    needs_it = marker.args[0] == "postgresql" if marker else "broker" in item.fixturenames
    return needs_it or "browser" in item.fixturenames or item.path.name in SQL_TESTS


def _database_of(item):
    if marker := item.get_closest_marker("only_on"):
        return marker.args[0]
    return "postgresql" if "broker" in item.fixturenames else connection.vendor


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if IN_CI and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"CI may not skip a test. {report.longrepr[-1]}"
    return report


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
