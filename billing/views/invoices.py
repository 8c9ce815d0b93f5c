"""One-off invoices: the list, each one's page, sending and voiding."""

import io

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from accounts.desk import back_to
from billing.approvals import refuse_own_account
from billing.invoices import invoice_pdf, send_invoice, unpaid, void_invoice
from billing.models.invoices import Invoice
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import Facts, bound, done, form_page, record_page
from core.staff import signed_in

STATUSES = {
    "open": Q(paid_date=None, void_date=None),
    "paid": Q(paid_date__isnull=False, void_date=None),
    "void": Q(void_date__isnull=False),
}


class InvoiceTable(tables.Table):
    id = tables.Column("Invoice", linkify=True)
    date = DayColumn()
    account = tables.Column(linkify=True, order_by="account__number")
    title = tables.Column("For")
    total = MoneyColumn()
    due_date = DayColumn("Due")
    status = tables.Column(orderable=False)


class InvoiceFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "title")
    status = django_filters.ChoiceFilter(
        label="Status", choices=[(name, name.title()) for name in STATUSES], method="with_status", empty_label="Any"
    )

    def with_status(self, rows: QuerySet[Invoice], name: str, value: str) -> QuerySet[Invoice]:
        return rows.filter(STATUSES[value])


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Invoice.objects.select_related("account__customer")
    intro = "Charges apart from the monthly bill. A new one starts from the account’s page."
    return list_page(request, InvoiceTable, rows, title="Invoices", filters=InvoiceFilter, intro=intro)


def _facts(invoice: Invoice) -> Facts:
    yield "Status", invoice.status
    yield "Date", long_date(invoice.date)
    yield "Due", long_date(invoice.due_date)
    yield "Total", dollars(invoice.total)
    if invoice.void_date:
        yield "Voided", f"{long_date(invoice.void_date)}: {invoice.void_reason}"
    elif invoice.paid_date:
        yield "Paid", long_date(invoice.paid_date)
    else:
        yield "Unpaid", dollars(unpaid(invoice, clock.today()))
    if invoice.note:
        yield "Note", invoice.note
    yield "Raised by", invoice.created_by


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = get_object_or_404(Invoice, pk=pk)
    actions = [link("PDF", "billing:invoice-pdf", pk), link("Send", "billing:send-invoice", pk)]
    if not invoice.void_date:
        actions.append(link("Void", "billing:void-invoice", pk))
        if not invoice.paid_date:
            pay = reverse("billing:take-payment", args=[invoice.account_id])
            actions.insert(0, Link("Take a payment for it", f"{pay}?for={invoice.entry_id}", primary=True))
    return record_page(
        request,
        title=str(invoice),
        back=back_to(invoice.account),
        facts=_facts(invoice),
        actions=actions,
        template="billing/payments/invoice.html",
        context={"invoice": invoice},
    )


@requires(Duty.VIEW)
def pdf(request: HttpRequest, pk: int) -> FileResponse:
    content = invoice_pdf(get_object_or_404(Invoice, pk=pk), clock.today())
    return FileResponse(io.BytesIO(content), filename=f"invoice-{pk}.pdf")


@requires(Duty.ADJUST)
def send(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = get_object_or_404(Invoice, pk=pk)

    def act(form: forms.Form) -> HttpResponse:
        send_invoice(invoice, clock.today())
        return done(request, "The invoice is on its way.", invoice.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Send the invoice",
        submit="Send it",
        intro="It goes the way that the account’s bills go, by mail or by email.",
        back=Link(str(invoice), invoice.get_absolute_url()),
        facts=_facts(invoice),
    )


class VoidForm(forms.Form):
    reason = TextField()


@requires(Duty.APPROVE)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = get_object_or_404(Invoice, pk=pk)
    refuse_own_account(signed_in(request), invoice.account)

    def act(form: VoidForm) -> HttpResponse:
        void_invoice(invoice, clock.today(), form.cleaned_data["reason"])
        return done(request, "The invoice is void.", invoice.get_absolute_url())

    return form_page(
        request,
        VoidForm(**bound(request)),
        act,
        title="Void the invoice",
        submit="Void it",
        intro="Whatever was paid on it stays on the account as a credit.",
        back=Link(str(invoice), invoice.get_absolute_url()),
        facts=_facts(invoice),
    )


urlpatterns = [
    path("invoices/", index, name="invoices"),
    path("invoices/<int:pk>/", show, name="invoice"),
    path("invoices/<int:pk>/pdf/", pdf, name="invoice-pdf"),
    path("invoices/<int:pk>/send/", send, name="send-invoice"),
    path("invoices/<int:pk>/void/", void, name="void-invoice"),
]
