"""A data folder, database and queue that last for one benchmark."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psycopg
from redis import Redis

_INHERITED = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "NWS_USER_AGENT", "METERBOOK_")


@contextmanager
def scratch_environment() -> Iterator[dict[str, str]]:
    """DATABASE_URL and REDIS_URL only name the servers. What they already hold is left alone."""
    name = f"meterbook_bench_{secrets.token_hex(4)}"
    environment = {key: value for key, value in os.environ.items() if not key.startswith(_INHERITED)}
    environment["DJANGO_SETTINGS_MODULE"] = "config.settings"
    with ExitStack() as stack:
        environment["METERBOOK_DATA"] = stack.enter_context(tempfile.TemporaryDirectory(prefix=name))
        if url := os.environ.get("DATABASE_URL"):
            environment["DATABASE_URL"] = stack.enter_context(_database(url, name))
        if url := os.environ.get("REDIS_URL"):
            environment |= {"REDIS_URL": url, "METERBOOK_REDIS_PREFIX": f"{name}:"}
            stack.callback(_delete_keys, url, f"{name}:")
        yield environment


@contextmanager
def _database(url: str, name: str) -> Iterator[str]:
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _delete_keys(url: str, prefix: str) -> None:
    with Redis.from_url(url) as server:
        for key in server.scan_iter(f"{prefix}*"):
            server.delete(key)
