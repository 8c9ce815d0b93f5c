"""Gives a test its pack. The real loader runs once in a process, and later tests get a copy of the rows it made."""

from django.apps import apps
from django.db import connection, transaction

from rates.pack_loading import load_pack

_copies = {}


def use_pack(name):
    with transaction.atomic(), connection.cursor() as cursor:
        if name in _copies:
            for statement, values in _copies[name]:
                cursor.execute(statement, values)
        else:
            load_pack(name)
            _copies[name] = [insert for table in _pack_tables() for insert in _inserts(cursor, table)]


def _pack_tables():
    configs = (apps.get_app_config(label) for label in ("rates", "assistance"))
    return [model._meta.db_table for config in configs for model in config.get_models(include_auto_created=True)]


def _inserts(cursor, table):
    cursor.execute(f"SELECT * FROM {table}")
    columns = ", ".join(connection.ops.quote_name(column[0]) for column in cursor.description)
    if rows := cursor.fetchall():
        places = ", ".join([f"({', '.join(['%s'] * len(rows[0]))})"] * len(rows))
        yield f"INSERT INTO {table} ({columns}) VALUES {places}", [value for row in rows for value in row]
