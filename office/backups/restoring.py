"""Fills an empty database from a backup, whichever kind of database it was made from."""

import json
import zlib
from datetime import datetime
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from core.encryption import WrongKey
from core.models.audit import AuditEntry, audit
from core.refusals import Refusal
from office.backups.archive import DOCUMENTS, FORMAT, MANIFEST, Migration, tables_at
from office.backups.tables import Table, load_rows
from office.installation import upgrade


class CannotRestore(Refusal):
    pass


def restore(path: Path) -> datetime:
    """All of the rows or none. Returns when the backup was made."""
    try:
        with ZipFile(path) as archive:
            made_at = _restore(archive)
    except WrongKey:
        raise CannotRestore(
            "The backup holds secrets that none of this installation's encryption keys can read. Set "
            "METERBOOK_ENCRYPTION_KEYS, or keys/encryption in the data folder, to the keys that it was made under."
        ) from None
    except (BadZipFile, EOFError, KeyError, ValueError, zlib.error) as error:
        raise CannotRestore(f"{path} is damaged, or is not a Meterbook backup: {error}") from None
    except (OSError, DatabaseError) as error:
        raise CannotRestore(f"{path} was not restored: {error}") from None
    upgrade()
    audit(f"Restored the backup {path.name}")
    return made_at


def _restore(archive: ZipFile) -> datetime:
    manifest = json.loads(archive.read(MANIFEST))
    migrations: list[Migration] = [(app, name) for app, name in manifest["migrations"]]
    executor = MigrationExecutor(connection)
    if manifest["format"] != FORMAT or set(migrations) - executor.loader.graph.nodes.keys():
        raise CannotRestore("A later release of Meterbook made this backup. Upgrade, then restore it.")
    if _is_in_use() or executor.loader.applied_migrations.keys() - set(migrations):
        raise CannotRestore("This database is in use. Restore into a new data folder or a new, empty database.")
    _migrate(executor, migrations)
    tables = tables_at(executor.loader, migrations)
    with transaction.atomic():
        _clear(list(tables.values()))
        for name, table in tables.items():
            with archive.open(name) as lines:
                load_rows(table, lines)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
                cursor.execute(statement)
        _restore_documents(archive)
    return datetime.fromisoformat(manifest["made_at"])


def _is_in_use() -> bool:
    """Loading a pack is audited, so a database with no audit entry has nothing to lose."""
    return AuditEntry._meta.db_table in connection.introspection.table_names() and AuditEntry.objects.exists()


def _migrate(executor: MigrationExecutor, migrations: list[Migration]) -> None:
    """Only as far as the backup had come. Later migrations then run on its rows, as in any upgrade."""
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [(step, backwards) for step, backwards in everything if (step.app_label, step.name) in migrations]
    executor.migrate(migrations, plan)


def _clear(tables: list[Table]) -> None:
    """Django's own rows, such as permissions, may be there under other ids than the backup's."""
    names = [table._meta.db_table for table in tables]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))


def _restore_documents(archive: ZipFile) -> None:
    for entry in archive.infolist():
        name = entry.filename.removeprefix(DOCUMENTS)
        if name == entry.filename:
            continue
        with archive.open(entry) as content:
            if not default_storage.exists(name):
                default_storage.save(name, ContentFile(content.read()))
            else:  # As it will be when only the database is being moved.
                with default_storage.open(name) as stored:
                    if stored.read() != content.read():
                        raise CannotRestore(f"Another document is stored as {name}. Restore into empty storage.")
