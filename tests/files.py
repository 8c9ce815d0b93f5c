"""Imports a file that a test writes out."""

import tempfile
from pathlib import Path
from textwrap import dedent

from core.imports.loading import import_file
from tests.make import day


def load(kind, text, today="2026-06-30", **options):
    """The import's record: see its `refusal`, `added`, `skipped`, `rejected` and `findings`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}.csv")
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return import_file(kind, path, day(today), **options)


def counts(record):
    return record.added, record.skipped, record.rejected


def problems(record):
    return "\n".join(record.findings["problems"])


def warnings(record):
    return "\n".join(record.findings["warnings"])


def totals(record):
    return dict(record.findings["totals"])
