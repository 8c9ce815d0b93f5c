"""Posted bills, and an account's ledger."""

from collections.abc import Iterator
from typing import Any

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from accounts.desk import back_to
from accounts.models.customers import Account
from billing.balances import standing
from billing.delivery import bill_document, bill_pdf
from billing.models.bills import Bill, BillKind
from billing.statements import activity
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.lists import DayColumn, MoneyColumn, SearchFilter, day_filter, list_page
from core.menu import link
from core.money import ZERO
from core.pages import record_page


class BillTable(tables.Table):
    date = DayColumn("Billed", linkify=True)
    account_number = tables.Column("Account", linkify=("office:account", [tables.A("account_id")]))
    name = tables.Column()
    kind = tables.Column()
    new_charges = MoneyColumn("New charges")
    amount_due = MoneyColumn("Amount due")
    due_date = DayColumn("Due")

    def render_kind(self, record: Bill, value: str) -> str:
        remarks = [value, "estimated" * record.estimated, "cancelled" * hasattr(record, "cancellation")]
        return ", ".join(filter(None, remarks))


class BillFilter(django_filters.FilterSet):
    search = SearchFilter("account_number", "name", label="Account or name")
    since = day_filter("date", "gte", "Billed from")
    until = day_filter("date", "lte", "Billed to")
    kind = django_filters.ChoiceFilter(choices=BillKind.choices, label="Kind", empty_label="Any")


class LedgerTable(tables.Table):
    date = DayColumn()
    description = tables.Column(linkify=lambda record: record["url"])
    books = tables.Column("Books")
    by = tables.Column("Posted by")
    change = MoneyColumn("Amount")
    balance = MoneyColumn()

    class Meta:
        orderable = False


@requires(Duty.VIEW)
def bills(request: HttpRequest) -> HttpResponseBase:
    rows = Bill.objects.select_related("cancellation").order_by("-id")
    return list_page(request, BillTable, rows, title="Bills", filters=BillFilter, empty="No bills match.")


@requires(Duty.VIEW)
def account_bills(request: HttpRequest, pk: int) -> HttpResponseBase:
    account = get_object_or_404(Account, pk=pk)
    rows = account.bills.select_related("cancellation").order_by("-id")
    return list_page(request, BillTable, rows, title="Bill history", back=back_to(account), empty="No bills yet.")


@requires(Duty.VIEW)
def account_ledger(request: HttpRequest, pk: int) -> HttpResponseBase:
    account = get_object_or_404(Account, pk=pk)
    return list_page(
        request,
        LedgerTable,
        list(_ledger_rows(account))[::-1],
        title="Ledger",
        back=back_to(account),
        empty="Nothing has been posted.",
        template="billing/ledger.html",
        context={"standing": standing(account, clock.today())},
    )


def _ledger_rows(account: Account) -> Iterator[dict[str, Any]]:
    balance = ZERO
    for entry in account.entries.select_related("debit", "credit").order_by("date", "id"):
        balance += entry.change
        yield {
            "date": entry.date,
            "description": f"{entry.description} ({entry.fund})" if entry.fund else entry.description,
            "url": reverse("billing:bill", args=[entry.bill_id]) if entry.bill_id else None,
            "books": f"Debit {entry.debit.code}, credit {entry.credit.code}",
            "by": entry.created_by,
            "change": entry.change,
            "balance": balance,
        }


@requires(Duty.VIEW)
def bill_page(request: HttpRequest, pk: int) -> HttpResponse:
    bill = get_object_or_404(Bill.objects.select_related("account__customer", "cancellation__correction"), pk=pk)
    cancellation = getattr(bill, "cancellation", None)
    changes = [link("Why did it change?", "billing:explain", pk), link("Cancel and rebill", "billing:rebill", pk)]
    return record_page(
        request,
        title=f"Bill of {long_date(bill.date)}",
        back=back_to(bill.account),
        actions=[*([] if cancellation else changes), link("Open the PDF", "billing:bill-pdf", pk, primary=True)],
        template="billing/bill.html",
        context={
            "bill": bill,
            "services": bill.services.prefetch_related("lines"),
            "other_lines": bill.lines.filter(billed_service=None),
            "activity": activity([bill])[pk],
            "document": bill_document(bill),
            "cancellation": cancellation,
            "replacement": bill.account.bills.filter(replaces=bill).first() if cancellation else None,
        },
    )


@requires(Duty.VIEW)
def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    bill = get_object_or_404(Bill, pk=pk)
    disposition = content_disposition_header(False, f"bill-{slugify(bill.account_number)}-{bill.date}.pdf")
    return HttpResponse(bill_pdf(bill), "application/pdf", headers={"Content-Disposition": disposition or "inline"})


urlpatterns = [
    path("bills/", bills, name="bills"),
    path("bills/<int:pk>/", bill_page, name="bill"),
    path("bills/<int:pk>/pdf/", pdf, name="bill-pdf"),
    path("accounts/<int:pk>/bills/", account_bills, name="account-bills"),
    path("accounts/<int:pk>/ledger/", account_ledger, name="account-ledger"),
]
