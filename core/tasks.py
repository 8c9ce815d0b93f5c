from celery import shared_task
from django.db import transaction

from core import clock
from core.imports.uploads import carry_out
from core.models.imports import FileImport, ImportState

# Checking a file this small takes less time than a worker needs to hear of it.
CHECKED_AT_ONCE = 50_000


@shared_task
def work_on_file(record_id: int) -> None:
    carry_out(record_id, clock.today())


def start_work(record: FileImport) -> None:
    """If the broker is down or loses the task, the file's page offers to start it again."""
    if record.is_working:
        at_once = record.state == ImportState.CHECKING and record.file.size <= CHECKED_AT_ONCE
        start = work_on_file if at_once else work_on_file.delay
        transaction.on_commit(lambda: start(record.pk), robust=not at_once)
