import pytest

from core.models.audit import AuditEntry
from tests.services.sample_tasks import send_note, take_note
from tests.services.servers import wait_until

WITH_SAMPLES = {"CELERY_IMPORTS": [take_note.__module__]}


def test_a_worker_signs_its_changes_and_outlives_a_restart_of_redis(start_worker, redis_server, smtp):
    start_worker(1, **WITH_SAMPLES)
    take_note.delay("before")
    assert wait_until(AuditEntry.objects.first).actor == "take_note job"

    redis_server.restart()
    send_note.delay("after")
    assert wait_until(lambda: smtp.messages)[0]["Subject"] == "after"


@pytest.mark.only_on("sqlite")
def test_the_file_queue_delivers_each_task_once(start_worker):
    start_worker(2, **WITH_SAMPLES)
    notes = [f"note {number:02}" for number in range(30)]
    for note in notes:
        take_note.delay(note)
    wait_until(lambda: AuditEntry.objects.count() >= len(notes))
    assert sorted(AuditEntry.objects.values_list("action", flat=True)) == notes
