from collections.abc import Iterable
from functools import partial

from celery import shared_task
from django.db import InterfaceError, OperationalError, transaction

from billing.models.runs import BillingRun
from billing.runs import pending_chunks, stalled_runs, work


@shared_task(autoretry_for=(OperationalError, InterfaceError), retry_backoff=True, max_retries=8)
def work_chunk(chunk_id: int) -> None:
    _send(work(chunk_id))


@shared_task
def resume_stalled_runs() -> None:
    for run in stalled_runs():
        enqueue(run)


def enqueue(run: BillingRun) -> None:
    """Hand a run's pending chunks to the workers. If the broker is down, the run stalls and is resumed."""
    transaction.on_commit(partial(_send, pending_chunks(run)), robust=True)


def _send(chunk_ids: Iterable[int]) -> None:
    for chunk_id in chunk_ids:
        work_chunk.delay(chunk_id)
