"""Lets one process at a time do a long job, without holding a transaction open."""

import fcntl
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection


@contextmanager
def turn(job: str) -> Iterator[None]:
    """Waits for whoever has the turn. A process that dies gives it up."""
    if connection.vendor == "postgresql":
        key = zlib.crc32(job.encode())
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [key])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])
    else:
        with (settings.DATA_DIR / f"{job}.lock").open("w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
