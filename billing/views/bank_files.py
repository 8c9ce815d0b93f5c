"""Auto Pay for the whole office: the coming drafts, the files that go out, and the bank's answers."""

import io
import tempfile
from pathlib import Path

import django_tables2 as tables
from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from billing.autopay.drafts import Planned, effective_date, enrolled, planned_drafts
from billing.autopay.files import CARD_COLUMNS, CannotWithdraw, card_rows, make_bank_file, make_card_file, withdraw_file
from billing.autopay.notices import apply_bank_file
from billing.models.autopay import AutoPay, BankNotice, DraftFile, Means
from core import clock
from core.duties import Duty, requires
from core.exports import download
from core.figures import count, long_date
from core.forms import TextField
from core.lists import DayColumn, MoneyColumn, list_page
from core.menu import Link, link
from core.models.audit import audit
from core.money import dollars, total
from core.pages import bound, done, form_page
from core.staff import signed_in


def _planned() -> list[Planned]:
    return list(planned_drafts(enrolled().defer(*AutoPay.secret_fields), clock.today()))


def _tally(drafts: list[Planned]) -> str:
    return f"{count(len(drafts), 'draft')}, {dollars(total(each.amount for each in drafts))}"


class PlannedTable(tables.Table):
    account = tables.Column(accessor="auto_pay__account", linkify=True, order_by="auto_pay__account__number")
    auto_pay = tables.Column("Pays from", orderable=False)
    due_date = DayColumn("Due", accessor="bill__due_date")
    amount = MoneyColumn()
    hold = tables.Column("Status", empty_values=(), linkify=("billing:review-draft", [tables.A("bill__pk")]))

    def render_hold(self, record: Planned) -> str:
        return f"Held. {record.hold}" if record.hold else "Ready" if record.is_due else "Not yet due"


@requires(Duty.VIEW_BOOKS)
def drafts(request: HttpRequest) -> HttpResponseBase:
    planned = sorted(_planned(), key=lambda each: (not each.hold, each.bill.due_date))
    ready = [each for each in planned if each.is_ready]
    actions = [
        link(f"Make the {means} file", f"billing:make-{means}-file", primary=True)
        for means in Means
        if any(each.auto_pay.means == means for each in ready)
    ]
    return list_page(
        request,
        PlannedTable,
        planned,
        title="Auto Pay",
        intro=f"{count(enrolled().count(), 'account is', 'accounts are')} enrolled. Ready today: {_tally(ready)}.",
        actions=[
            *actions,
            link("Files sent", "billing:draft-files"),
            link("Returns and changes", "billing:bank-notices"),
        ],
        empty="No enrolled account has a bill to pay.",
    )


@requires(Duty.KEEP_BOOKS)
def make(request: HttpRequest, means: Means) -> HttpResponse:
    planned = [each for each in _planned() if each.auto_pay.means == means and each.is_due]

    def act(form: forms.Form) -> HttpResponse:
        file = make_bank_file(clock.now()) if means == Means.BANK else make_card_file(clock.today())
        return done(request, "The file is made. Download it, and send it today.", file.get_absolute_url())

    posts = "Each draft is posted as a payment now." if means == Means.BANK else "The payments come back by file."
    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title=f"Make the {means} file",
        submit="Make it",
        back=link("Auto Pay", "billing:drafts"),
        intro=f"It takes the bills that are due by {long_date(effective_date(clock.today()))}. {posts}",
        facts=[
            ("In the file", _tally([each for each in planned if each.is_ready])),
            ("Held for review, and left out", _tally([each for each in planned if each.hold])),
        ],
    )


class FileTable(tables.Table):
    id = tables.Column("File", linkify=True)
    date = DayColumn("Made")
    means = tables.Column("Paid from")
    effective_date = DayColumn("Effective")
    total = MoneyColumn()
    created_by = tables.Column("Made by")
    withdrawn_date = DayColumn("Withdrawn")


@requires(Duty.VIEW_BOOKS)
def files(request: HttpRequest) -> HttpResponseBase:
    rows = DraftFile.objects.defer("content")
    return list_page(request, FileTable, rows, title="Auto Pay files", back=link("Auto Pay", "billing:drafts"))


class DraftTable(tables.Table):
    account = tables.Column(accessor="bill__account", linkify=True, order_by="bill__account__number")
    due_date = DayColumn("Bill due", accessor="bill__due_date")
    amount = MoneyColumn()
    trace = tables.Column("Trace number")
    payment = tables.Column(linkify=True, orderable=False)
    undone = tables.Column("Undone", accessor="payment__reversal__kind")


@requires(Duty.VIEW_BOOKS)
def show_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    file = get_object_or_404(DraftFile.objects.defer("content"), pk=pk)
    rows = file.drafts.select_related("bill__account__customer", "payment__reversal")
    actions = [
        link("Download", "billing:download-draft-file", pk, primary=True),
        link("Withdraw", "billing:withdraw-draft-file", pk),
    ]
    state = "Withdrawn" if file.withdrawn_date else f"Effective {long_date(file.effective_date)}"
    return list_page(
        request,
        DraftTable,
        rows,
        title=str(file),
        back=link("Auto Pay files", "billing:draft-files"),
        intro=f"{state}: {count(rows.count(), 'draft')}, {dollars(file.total)}. Send a file only once.",
        actions=[] if file.withdrawn_date else actions,
    )


@requires(Duty.KEEP_BOOKS)
def download_file(request: HttpRequest, pk: int) -> FileResponse:
    file = get_object_or_404(DraftFile, pk=pk)
    if file.withdrawn_date:
        raise CannotWithdraw("This file was withdrawn, and must not be sent.")
    audit(f"Downloaded Auto Pay’s {str(file).lower()}")
    name = f"auto-pay-{file.date}-{file.pk}"
    if file.means == Means.CARD:
        return download(name, "csv", CARD_COLUMNS, card_rows(file))
    return FileResponse(io.BytesIO(file.content.encode("ascii")), as_attachment=True, filename=f"{name}.ach")


class WithdrawalForm(forms.Form):
    sure = forms.BooleanField(label="It was never sent, or it was rejected whole")
    reason = TextField()


@requires(Duty.APPROVE)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(DraftFile, pk=pk)

    def act(form: WithdrawalForm) -> HttpResponse:
        withdraw_file(file, clock.today(), reason=form.cleaned_data["reason"], by=signed_in(request))
        return done(request, "The file is withdrawn. Its bills will go in the next one.", reverse("billing:drafts"))

    intro = "Its payments are voided and its bills are drafted again. If the file did go through, customers pay twice."
    form, back = WithdrawalForm(**bound(request)), Link(str(file), file.get_absolute_url())
    return form_page(request, form, act, title="Withdraw the file", submit="Withdraw it", back=back, intro=intro)


class NoticeTable(tables.Table):
    date = DayColumn("Loaded")
    code = tables.Column()
    meaning = tables.Column()
    name = tables.Column("Name at the bank")
    account = tables.Column(accessor="draft__bill__account", linkify=True, orderable=False)
    amount = MoneyColumn()
    original_trace = tables.Column("Trace number")
    outcome = tables.Column("What was done")


@requires(Duty.VIEW_BOOKS)
def notices(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        NoticeTable,
        BankNotice.objects.select_related("draft__bill__account__customer"),
        title="Returns and changes",
        back=link("Auto Pay", "billing:drafts"),
        actions=[link("Load the bank’s file", "billing:load-bank-file", primary=True)],
        empty="The bank has sent none.",
    )


class UploadForm(forms.Form):
    file = forms.FileField(label="The bank’s NACHA file")


@requires(Duty.KEEP_BOOKS)
def load(request: HttpRequest) -> HttpResponse:
    def act(form: UploadForm) -> HttpResponse:
        # The file holds bank account numbers, so it is not kept.
        with tempfile.NamedTemporaryFile() as copy:
            copy.writelines(form.cleaned_data["file"].chunks())
            copy.flush()
            applied = apply_bank_file(Path(copy.name), clock.today())
        return done(request, str(applied), reverse("billing:bank-notices"))

    return form_page(
        request,
        UploadForm(**bound(request)),
        act,
        title="Load the bank’s file",
        submit="Load it",
        back=link("Returns and changes", "billing:bank-notices"),
        intro="Returned payments are reversed, and changed bank details are stored. Loading a file twice does no harm.",
    )


urlpatterns = [
    path("auto-pay/", drafts, name="drafts"),
    path("auto-pay/files/", files, name="draft-files"),
    path("auto-pay/files/bank/", make, {"means": Means.BANK}, name="make-bank-file"),
    path("auto-pay/files/card/", make, {"means": Means.CARD}, name="make-card-file"),
    path("auto-pay/files/<int:pk>/", show_file, name="draft-file"),
    path("auto-pay/files/<int:pk>/download/", download_file, name="download-draft-file"),
    path("auto-pay/files/<int:pk>/withdraw/", withdraw, name="withdraw-draft-file"),
    path("auto-pay/notices/", notices, name="bank-notices"),
    path("auto-pay/notices/load/", load, name="load-bank-file"),
]
