"""The Print and mail page, and its print files."""

from functools import partial

import django_tables2 as tables
from django import forms
from django.core.files.storage import default_storage
from django.db import transaction
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from accounts.mail.printing import MAIL_ORDER, ensure_print_file, start_print_batches
from accounts.models.documents import Document, PrintBatch
from accounts.tasks import merge_print_file
from accounts.views.documents import DocumentTable
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.lists import DayColumn, NumberColumn, list_page
from core.menu import link
from core.models.audit import audit
from core.pages import bound, done, form_page

_TROUBLED_SHOWN = 50


class BatchTable(tables.Table):
    id = tables.Column("Print file", linkify=True)
    date = DayColumn()
    first_zip = tables.Column("From ZIP code")
    last_zip = tables.Column("To ZIP code")
    pieces = NumberColumn()
    pages = NumberColumn()
    created_by = tables.Column("Made by")

    def render_id(self, record: PrintBatch) -> str:
        return str(record)


class PrintForm(forms.Form):
    duplex = forms.BooleanField(
        label="Print on both sides",
        required=False,
        help_text="Adds blank pages where needed, so that every piece starts on a sheet of its own.",
    )


@requires(Duty.VIEW)
def print_and_mail(request: HttpRequest) -> HttpResponseBase:
    to_print, troubled = Document.objects.to_print().count(), Document.objects.troubled()
    return list_page(
        request,
        BatchTable,
        PrintBatch.objects.all(),
        title="Print and mail",
        actions=[link("Make the print file", "accounts:make-print-file", primary=True)] if to_print else [],
        empty="No print file has been made yet.",
        template="accounts/print_and_mail.html",
        context={
            "to_print": to_print,
            "to_email": Document.objects.to_email().count(),
            "troubled_count": troubled.count(),
            "troubled": troubled.listed().order_by("pk")[:_TROUBLED_SHOWN],
        },
    )


@requires(Duty.CASHIER)
def make_print_file(request: HttpRequest) -> HttpResponse:
    def act(form: PrintForm) -> HttpResponse:
        made = start_print_batches(clock.today(), duplex=form.cleaned_data["duplex"])
        for batch in made:
            transaction.on_commit(partial(merge_print_file.delay, batch.pk), robust=True)
        pieces = count(sum(batch.pieces for batch in made), "piece")
        url = made[0].get_absolute_url() if len(made) == 1 else reverse("accounts:print-and-mail")
        return done(request, f"Made {count(len(made), 'print file')} of {pieces}.", url)

    last = PrintBatch.objects.first()
    return form_page(
        request,
        PrintForm(**bound(request), initial={"duplex": last and last.duplex}),
        act,
        title="Make the print file",
        submit="Make the print file",
        back=link("Print and mail", "accounts:print-and-mail"),
        intro="Every bill, letter and notice that waits goes into it, in ZIP code order, and counts as printed.",
        facts=[("Waiting", count(Document.objects.to_print().count(), "piece"))],
    )


@requires(Duty.VIEW)
def batch_page(request: HttpRequest, pk: int) -> HttpResponseBase:
    batch = get_object_or_404(PrintBatch, pk=pk)
    sides = "on both sides" if batch.duplex else "on one side"
    return list_page(
        request,
        DocumentTable,
        batch.documents.listed().select_related("account").order_by(*MAIL_ORDER),
        title=str(batch),
        intro=f"{count(batch.pieces, 'piece')}, taken on {long_date(batch.date)}. Print it {sides}, at actual size.",
        back=link("Print and mail", "accounts:print-and-mail"),
        actions=[link("Open the print file", "accounts:print-file", batch.pk, primary=True)],
    )


@requires(Duty.CASHIER)
def print_file(request: HttpRequest, pk: int) -> FileResponse:
    batch = get_object_or_404(PrintBatch, pk=pk)
    ensure_print_file(batch)
    audit(f"Opened print file {batch.pk}")
    return FileResponse(default_storage.open(str(batch.file)), filename=f"print-file-{batch.pk}.pdf")


urlpatterns = [
    path("mail/", print_and_mail, name="print-and-mail"),
    path("mail/print/", make_print_file, name="make-print-file"),
    path("mail/<int:pk>/", batch_page, name="print-batch"),
    path("mail/<int:pk>/pdf/", print_file, name="print-file"),
]
