"""Raising and finishing items in the work queue."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models.work import WorkItem
from core.actor import current_actor
from core.batches import batches
from core.duties import Duty, insist_on, may
from core.refusals import Refusal


class AlreadyFinished(Refusal):
    pass


def raise_work(items: Iterable[WorkItem]) -> int:
    """Returns how many were new. One whose key is already known is not raised again, even if it was finished."""
    raised = 0
    for batch in batches(items, 2000):
        known = set(WorkItem.objects.filter(key__in=[item.key for item in batch]).values_list("key", flat=True))
        new = {item.key: item for item in reversed(batch) if item.key not in known}
        raised += len(WorkItem.objects.bulk_create(reversed(new.values()), ignore_conflicts=True))
    return raised


def finish_work(keys: Iterable[str], outcome: str) -> None:
    WorkItem.objects.filter(key__in=list(keys), done_at=None).update(
        done_at=timezone.now(), done_by=current_actor(), outcome=outcome[:200]
    )


@transaction.atomic
def finish_item(item: WorkItem, outcome: str, by: User) -> None:
    item = WorkItem.objects.select_for_update().get(pk=item.pk)
    insist_on(by, Duty(item.duty))
    if item.done_at:
        raise AlreadyFinished(f"{item.done_by} has already finished this: {item.outcome}")
    item.done_at, item.done_by, item.outcome = timezone.now(), current_actor(), outcome
    item.save()


def open_work_for(user: User) -> QuerySet[WorkItem]:
    return WorkItem.objects.filter(done_at=None, duty__in=[duty for duty in Duty if may(user, duty)])
