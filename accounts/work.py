"""Raising and finishing items in the work queue."""

from collections.abc import Iterable

from django.utils import timezone

from accounts.models.work import WorkItem
from core.actor import current_actor


def raise_work(items: Iterable[WorkItem]) -> None:
    """An item whose key is already known is not raised again, even if it was finished."""
    WorkItem.objects.bulk_create(items, ignore_conflicts=True)


def finish_work(keys: Iterable[str], outcome: str) -> None:
    WorkItem.objects.filter(key__in=list(keys), done_at=None).update(
        done_at=timezone.now(), done_by=current_actor(), outcome=outcome[:200]
    )
