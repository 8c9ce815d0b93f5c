"""What a backup holds: a ZIP file of every table and every document, and no key."""

from django.db.migrations.loader import MigrationLoader

from office.backups.tables import Table

# {"format": 1, "made_at": ..., "migrations": [[app, name], ...]}
MANIFEST = "meterbook.json"
FORMAT = 1
DOCUMENTS = "documents/"

Migration = tuple[str, str]


def tables_at(loader: MigrationLoader, migrations: list[Migration]) -> dict[str, Table]:
    """The tables as those migrations left them, which may be before this release, by their names in the file."""
    return {
        f"tables/{table._meta.db_table}.jsonl": table
        for table in loader.project_state(migrations).apps.get_models(include_auto_created=True)
        # Whoever held a session's key could take over that login.
        if table._meta.managed and not table._meta.proxy and table._meta.app_label != "sessions"
    }
