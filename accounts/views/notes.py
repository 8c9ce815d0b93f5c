from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import notes
from accounts.desk import back_to
from accounts.models.customers import Account
from accounts.models.notes import Note
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import OnceField, TextField
from core.pages import bound, done, form_page


class NoteForm(forms.Form):
    key = OnceField()
    text = TextField(label="What was said or done")
    kind = forms.ChoiceField(choices=Note.Kind, initial=Note.Kind.CALL_IN)
    pinned = forms.BooleanField(label="Keep it at the top of the account", required=False)


@requires(Duty.NOTE)
def add_note(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: NoteForm) -> HttpResponse:
        notes.add_note(Note(account=account, date=clock.today(), **form.cleaned_data))
        return done(request, "The note is saved.", account.get_absolute_url())

    form = NoteForm(**bound(request))
    intro = "A note cannot be changed or removed. To correct one, add another."
    return form_page(request, form, act, title="Add a note", submit="Save", back=back_to(account), intro=intro)


@requires(Duty.NOTE)
def unpin_note(request: HttpRequest, pk: int) -> HttpResponse:
    note = get_object_or_404(Note, pk=pk)

    def act(form: forms.Form) -> HttpResponse:
        notes.unpin(note)
        return done(request, "The note is now only in the history.", note.account.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Unpin a note",
        submit="Unpin",
        back=back_to(note.account),
        intro="The note leaves the top of the account, and stays in its history.",
        facts=[("Note", note.text), ("Written", f"{long_date(note.date)}, by {note.created_by}")],
    )


urlpatterns = [
    path("<int:pk>/notes/new/", add_note, name="note-add"),
    path("notes/<int:pk>/unpin/", unpin_note, name="note-unpin"),
]
