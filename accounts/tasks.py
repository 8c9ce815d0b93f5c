from collections.abc import Sequence

from celery import shared_task
from django.db import transaction

from accounts.mail.outbox import CHUNK, dispatch, flush_outbox
from accounts.mail.printing import ensure_print_file
from accounts.models.documents import PrintBatch
from core.batches import batches


@shared_task
def send_documents(document_ids: list[int]) -> None:
    dispatch(document_ids)


@shared_task
def sweep_outbox() -> None:
    flush_outbox()


@shared_task
def merge_print_file(batch_id: int) -> None:
    ensure_print_file(PrintBatch.objects.get(pk=batch_id))


def send_after_commit(document_ids: Sequence[int]) -> None:
    """If the broker is down or loses the tasks, the next sweep finds the documents."""

    def queue() -> None:
        for chunk in batches(document_ids, CHUNK):
            send_documents.delay(chunk)

    transaction.on_commit(queue, robust=True)
