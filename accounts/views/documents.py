"""Finding a document, seeing where it went, and following it up."""

from collections.abc import Iterator
from datetime import datetime
from io import BytesIO

import django_filters
import django_tables2 as tables
from django import forms
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.formats import date_format
from django.utils.timezone import localtime

from accounts.desk import back_to
from accounts.mail.files import document_pdf, file_name
from accounts.mail.follow_up import Remedy, mark_undelivered, remedies, send_copy, settle_email
from accounts.models.customers import Account
from accounts.models.documents import TROUBLED, Channel, Document, Status
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, OnceField
from core.lists import DayColumn, SearchFilter, day_filter, list_page
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page


class DocumentTable(tables.Table):
    date = DayColumn()
    title = tables.Column("Document", linkify=True)
    account = tables.Column(accessor="account__number", verbose_name="Account")
    name = tables.Column("To")
    zip = tables.Column("ZIP code")
    progress = tables.Column("Status", order_by=("status", "channel"))


class DocumentFilter(django_filters.FilterSet):
    q = SearchFilter("title", "name", "account__number", "email")
    channel = django_filters.ChoiceFilter(label="Sent by", choices=Channel.choices)
    status = django_filters.ChoiceFilter(label="Status", choices=Status.choices)
    start = day_filter("date", "gte", "From")
    end = day_filter("date", "lte", "To")


class RemedyForm(forms.Form):
    remedy = forms.TypedChoiceField(label="What to do", coerce=Remedy, choices=Remedy, widget=forms.RadioSelect)

    def offer(self, document: Document) -> "RemedyForm":
        self.fields["remedy"].widget.choices = [(remedy.value, remedy.label) for remedy in remedies(document)]
        return self


class CopyForm(forms.Form):
    email = forms.EmailField(
        label="Email it to",
        max_length=254,
        required=False,
        help_text="Leave this empty to mail it to the address that is printed on it.",
    )
    once = OnceField()


class UndeliveredForm(forms.Form):
    came_back = DateField(label="It came back on")


@requires(Duty.VIEW)
def document_list(request: HttpRequest) -> HttpResponseBase:
    rows = Document.objects.listed().select_related("account")
    return list_page(request, DocumentTable, rows, title="Sent documents", filters=DocumentFilter)


@requires(Duty.VIEW)
def account_documents(request: HttpRequest, pk: int) -> HttpResponseBase:
    account = get_object_or_404(Account, pk=pk)
    rows, empty = account.documents.listed(), "Nothing has been sent to this account."
    return list_page(request, DocumentTable, rows, title="Sent documents", back=back_to(account), empty=empty)


@requires(Duty.VIEW)
def document_page(request: HttpRequest, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)
    back = back_to(document.account) if document.account else link("Sent documents", "accounts:documents")
    return record_page(request, title=document.title, back=back, facts=_facts(document), actions=_actions(document))


@requires(Duty.VIEW)
def pdf(request: HttpRequest, pk: int) -> FileResponse:
    document = get_object_or_404(Document, pk=pk)
    if not document.has_pdf:
        raise Http404
    return FileResponse(BytesIO(document_pdf(document)), filename=file_name(document))


# Whoever takes payments deals with the mail: customer service and billing alike.
@requires(Duty.CASHIER)
def settle(request: HttpRequest, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)

    def act(form: RemedyForm) -> HttpResponse:
        settle_email(document, form.cleaned_data["remedy"])
        return done(request, "Your decision is recorded.", document.get_absolute_url())

    intro = "The customer may or may not have this email." if document.status == Status.UNKNOWN else ""
    form = RemedyForm(**bound(request)).offer(document)
    title, facts = "Decide about this email", _facts(document)
    return form_page(request, form, act, title=title, submit="Save", back=_back(document), intro=intro, facts=facts)


@requires(Duty.CASHIER)
def copy(request: HttpRequest, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)

    def act(form: CopyForm) -> HttpResponse:
        made = send_copy(document, clock.today(), **form.cleaned_data)
        return done(request, "The copy is in the outbox.", made.get_absolute_url())

    form = CopyForm(**bound(request), initial={"email": document.account.customer.email if document.account else ""})
    return form_page(
        request, form, act, title="Send a copy", submit="Send", back=_back(document), facts=_facts(document)
    )


@requires(Duty.CASHIER)
def undelivered(request: HttpRequest, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)

    def act(form: UndeliveredForm) -> HttpResponse:
        mark_undelivered(document, form.cleaned_data["came_back"], clock.today())
        return done(request, "It is marked as undelivered.", document.get_absolute_url())

    form = UndeliveredForm(**bound(request), initial={"came_back": clock.today()})
    title, facts = "Mark as undelivered", _facts(document)
    return form_page(request, form, act, title=title, submit="Save", back=_back(document), facts=facts)


def _back(document: Document) -> Link:
    return Link(document.title, document.get_absolute_url())


def _moment(at: datetime | None) -> str:
    return date_format(localtime(at), "DATETIME_FORMAT") if at else ""


def _facts(document: Document) -> list[tuple[str, object]]:
    batch = document.batch
    facts = [
        ("Status", document.progress),
        ("Date", long_date(document.date)),
        ("To", f"{document.name}\n{document.address}".strip()),
        ("Email address", document.email),
        ("Emailed", _moment(document.emailed_at)),
        ("Last trouble", document.trouble),
        ("Printed", _moment(document.printed_at)),
        ("Printed in", batch and Link(str(batch), batch.get_absolute_url())),
        ("Came back undelivered", document.undelivered_date and long_date(document.undelivered_date)),
        ("Raised by", document.created_by),
        ("Email text", document.email_text),
    ]
    return [(name, value) for name, value in facts if value]


def _actions(document: Document) -> Iterator[Link]:
    troubled = document.status in TROUBLED
    if troubled:
        yield link("Decide what to do", "accounts:settle-email", document.pk, primary=True)
    if document.has_pdf:
        yield Link("Open the PDF", document.pdf_url, primary=not troubled)
        yield link("Send a copy", "accounts:send-copy", document.pk)
    if document.status in (Status.PRINTED, Status.EMAILED) and not document.undelivered_date:
        yield link("Mark as undelivered", "accounts:mark-undelivered", document.pk)


urlpatterns = [
    path("documents/", document_list, name="documents"),
    path("documents/<int:pk>/", document_page, name="document"),
    path("documents/<int:pk>/pdf/", pdf, name="document-pdf"),
    path("documents/<int:pk>/decide/", settle, name="settle-email"),
    path("documents/<int:pk>/copy/", copy, name="send-copy"),
    path("documents/<int:pk>/undelivered/", undelivered, name="mark-undelivered"),
    path("<int:pk>/documents/", account_documents, name="account-documents"),
]
