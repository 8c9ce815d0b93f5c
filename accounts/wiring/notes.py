from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import ACTIONS, EVENTS, FLAGS, Action, Event, Flag, Group
from accounts.models.customers import Account
from accounts.relations import if_any


@if_any("notes")
def pinned_notes(request: HttpRequest, account: Account) -> Iterator[Flag]:
    for note in account.notes.filter(pinned=True).order_by("-id"):
        yield Flag(note.text, "warning", reverse("accounts:note-unpin", args=[note.pk]))


@if_any("notes")
def notes(account: Account) -> Iterator[Event]:
    for note in account.notes.order_by("id"):
        yield Event(note.date, f"{note.get_kind_display()}: {note.text}", by=note.created_by)


ACTIONS.add(Action(Group.CUSTOMER, "Add a note", "accounts:note-add", prominent=True), order=20)
FLAGS.add(pinned_notes)
EVENTS.add(notes, order=90)
