"""Trigram indexes for `accounts.search`. SQLite has none, and scans its smaller tables instead."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

INDEXES = {
    "search_account_number": ("accounts_account", "upper(number::text)"),
    "search_account_street": ("accounts_account", "upper(street::text)"),
    "search_premises_street": ("accounts_premises", "upper(street::text)"),
    "search_meter_number": ("accounts_meter", "upper(number::text)"),
    "search_customer_name": ("accounts_customer", "upper(name::text)"),
    "search_customer_email": ("accounts_customer", "upper(email::text)"),
    "search_customer_phone": (
        "accounts_customer",
        "replace(replace(replace(replace(replace(phone, ' ', ''), '(', ''), ')', ''), '.', ''), '-', '')",
    ),
}


def add_indexes(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        for name, (table, text) in INDEXES.items():
            editor.execute(f"CREATE INDEX {name} ON {table} USING gin (({text}) gin_trgm_ops)")


def drop_indexes(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for name in INDEXES:
        editor.execute(f"DROP INDEX IF EXISTS {name}")


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]

    operations = [migrations.RunPython(add_indexes, drop_indexes)]
