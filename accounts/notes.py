"""Notes and the contact log."""

from django.db import transaction

from accounts.locking import lock
from accounts.models.notes import Note


@transaction.atomic
def add_note(note: Note) -> Note:
    """Returns the stored note, which after a double click is the first one."""
    lock(note.account)
    if note.key and (first := Note.objects.filter(key=note.key).first()):
        return first
    note.save()
    return note


def unpin(note: Note) -> None:
    note.pinned = False
    note.save(update_fields=["pinned"])
