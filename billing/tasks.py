from collections.abc import Iterable, Sequence
from datetime import timedelta

from celery import shared_task
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from billing.delivery import deliver_bills
from billing.drafting.drafts import Occasion
from billing.models.bills import Bill, BillKind
from billing.models.runs import BillingRun
from billing.runs import pending_chunks, stalled_runs, work
from billing.statements import Statement

SENT_AT_ONCE = (BillKind.CLOSING, BillKind.CORRECTED)


@shared_task(autoretry_for=(OperationalError, InterfaceError), retry_backoff=True, max_retries=8)
def work_chunk(chunk_id: int) -> None:
    _send(work(chunk_id))


@shared_task
def resume_stalled_runs() -> None:
    for run in stalled_runs():
        enqueue(run)


@shared_task
def send_bills(bill_ids: list[int]) -> None:
    deliver_bills(bill_ids)


@shared_task
def send_unsent_bills() -> None:
    """Catches closing and corrected bills whose task was lost."""
    recent = Bill.objects.standing().filter(created_at__gte=timezone.now() - timedelta(days=7))
    deliver_bills(recent.filter(kind__in=SENT_AT_ONCE).values_list("pk", flat=True))


def send_outside_a_run(statements: Sequence[Statement], occasion: Occasion) -> None:
    if occasion.kind in SENT_AT_ONCE:
        bill_ids = [statement.bill.pk for statement in statements]
        transaction.on_commit(lambda: send_bills.delay(bill_ids), robust=True)


def enqueue(run: BillingRun) -> None:
    """Hand a run's pending chunks to the workers. If the broker is down, the run stalls and is resumed."""
    chunk_ids = pending_chunks(run)
    transaction.on_commit(lambda: _send(chunk_ids), robust=True)


def _send(chunk_ids: Iterable[int]) -> None:
    for chunk_id in chunk_ids:
        work_chunk.delay(chunk_id)
