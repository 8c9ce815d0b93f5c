"""What a test needs from the machine. It skips where that is absent, except in CI, where it fails."""

import os
import shutil

import pytest
from django.db import connection


def need(service):
    """`service` is "postgresql" or a program's name, such as "chromium" or "pdftotext". Returns a program's path."""
    if service == "postgresql":
        if connection.vendor != "postgresql":
            # CI runs these tests in a second pass, and only there is PostgreSQL expected.
            _absent("DATABASE_URL names no PostgreSQL database", expected=bool(os.environ.get("DATABASE_URL")))
        return None
    return shutil.which(service) or _absent(f"{service} is not installed")


def _absent(why, expected=True):
    if expected and os.environ.get("CI") == "true":
        pytest.fail(f"{why}, and CI may not skip a test for that.")
    pytest.skip(why)
