"""Writing many rows at once."""

from collections.abc import Sequence

from django.db.models import Model


def insert(rows: Sequence[Model]) -> None:
    """Save new rows of one model, and give each its id."""
    if rows:
        type(rows[0])._base_manager.bulk_create(rows)
