from datetime import UTC, datetime

import pytest

from core.bulk import insert
from core.models.audit import AuditEntry

AWKWARD = ["tab\there", "two\nlines\r\n", "back\\slash", "\\N", "\\.", "", "Zoë 100% 'quoted'"]


@pytest.mark.django_db
def test_rows_written_in_bulk_read_back_as_they_were_under_their_new_ids():
    at = datetime(2026, 8, 17, 9, 30, tzinfo=UTC)
    rows = [
        AuditEntry(at=at, actor=text, action=text, account_id=place or None, changes={text: [None, text]})
        for place, text in enumerate(AWKWARD)
    ]

    insert(rows)

    stored = AuditEntry.objects.in_bulk([row.pk for row in rows])
    fields = ("at", "actor", "action", "account_id", "changes")
    assert [[getattr(stored[row.pk], name) for name in fields] for row in rows] == [
        [at, text, text, place or None, {text: [None, text]}] for place, text in enumerate(AWKWARD)
    ]
