"""The accountant's pages: a month's books, closing it, and the chart of accounts."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

import django_tables2 as tables
from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from billing.books.closing import close_month, months_in_the_books, obstacles
from billing.books.funds import fund_names
from billing.books.journal import set_fund_codes, side_totals
from billing.books.reports import MOVEMENTS, POSITIONS
from billing.ledger import first_open_day
from billing.models.ledger import ClosedMonth, LedgerAccount, LedgerEntry
from core import clock
from core.duties import Duty, requires
from core.lists import link_if_permitted, list_page
from core.menu import Link, link
from core.money import Money
from core.pages import bound, done, form_page, record_page
from core.periods import Period, month_of
from core.reports import Report


def _month(year: int, month: int) -> Period:
    try:
        return month_of(date(year, month, 1))
    except ValueError:
        raise Http404 from None


def _page_of(month: Period) -> Link:
    return link(f"{month.start:%B %Y}", "billing:books-month", month.start.year, month.start.month)


class MonthTable(tables.Table):
    month = tables.Column(accessor="page__label", linkify=lambda record: record["page"].url, orderable=False)
    status = tables.Column(orderable=False)
    closed_by = tables.Column(accessor="closed__created_by", orderable=False)
    closed_at = tables.DateTimeColumn(accessor="closed__created_at", verbose_name="When", orderable=False)


@requires(Duty.VIEW_BOOKS)
def index(request: HttpRequest) -> HttpResponseBase:
    closings, open_from = {each.month: each for each in ClosedMonth.objects.all()}, first_open_day()
    rows = [
        {
            "page": _page_of(month),
            "status": "Closed" if month.start < open_from else "Open",
            "closed": closings.get(month.start),
        }
        for month in months_in_the_books(clock.today())
    ]
    actions = [link("Chart of accounts", "billing:chart"), link("Verify the books", "office:verify")]
    intro = "Open a month for its reports and its journal, and to close it."
    return list_page(request, MonthTable, rows, title="The books", actions=actions, intro=intro)


def _report_link(report: Report, **span: date) -> tuple[Report, str]:
    return report, f"{reverse('office:report', args=[report.name])}?{urlencode(span)}"


def _summary(month: Period) -> list[tuple[LedgerAccount, Money, Money, Money, Money]]:
    before = side_totals(LedgerEntry.objects.filter(date__lt=month.start))
    during = side_totals(LedgerEntry.objects.filter(date__gte=month.start, date__lt=month.end))
    rows = []
    for books in LedgerAccount.objects.all():
        opening, (debits, credits) = before[books.key][0] - before[books.key][1], during[books.key]
        if opening or debits or credits:
            rows.append((books, opening, debits, credits, opening + debits - credits))
    return rows


@requires(Duty.VIEW_BOOKS)
def show_month(request: HttpRequest, year: int, month: int) -> HttpResponse:
    period = _month(year, month)
    is_closed = period.start < first_open_day()
    waiting = [] if is_closed else list(obstacles(period, clock.today()))
    reports = [
        *(_report_link(report, through=period.last_day) for report in POSITIONS),
        *(_report_link(report, start=period.start, through=period.last_day) for report in MOVEMENTS),
    ]
    return record_page(
        request,
        title=f"The books for {period.start:%B %Y}",
        back=link("The books", "billing:books"),
        actions=[]
        if is_closed or waiting
        else [link("Close the month", "billing:close-month", year, month, primary=True)],
        template="billing/payments/month.html",
        context={"is_closed": is_closed, "waiting": waiting, "reports": reports, "summary": _summary(period)},
    )


class ClosingForm(forms.Form):
    sure = forms.BooleanField(label="Every payment for this month has been entered")


@requires(Duty.KEEP_BOOKS)
def close(request: HttpRequest, year: int, month: int) -> HttpResponse:
    period = _month(year, month)
    page = _page_of(period)

    def act(form: ClosingForm) -> HttpResponse:
        return done(request, f"{close_month(period, clock.today())} is closed.", page.url)

    intro = "Nothing more can be posted in this month or before it, and it cannot be reopened."
    form = ClosingForm(**bound(request))
    return form_page(request, form, act, title=f"Close {page.label}", submit="Close the month", back=page, intro=intro)


class ChartTable(tables.Table):
    code = tables.Column()
    name = tables.Column(linkify=link_if_permitted("billing:ledger-account", "key"))
    fund_codes = tables.ManyToManyColumn(verbose_name="Funds with a code of their own")


@requires(Duty.VIEW_BOOKS)
def chart(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        ChartTable,
        LedgerAccount.objects.prefetch_related("fund_codes"),
        title="Chart of accounts",
        back=link("The books", "billing:books"),
        intro="Set these to match your general ledger. A change shows in every report, and moves no money.",
    )


class LedgerAccountForm(forms.ModelForm[LedgerAccount]):
    class Meta:
        model = LedgerAccount
        fields = ("code", "name")
        error_messages = {"code": {"unique": "Another account has that code."}}  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        own = dict(self.instance.fund_codes.values_list("fund", "code"))
        self.funds = fund_names()
        for fund, name in self.funds.items():
            self.fields[f"fund-{fund}"] = forms.CharField(
                label=f"{name} fund’s own code", max_length=30, required=False, initial=own.get(fund)
            )


@requires(Duty.KEEP_BOOKS)
def edit_account(request: HttpRequest, key: str) -> HttpResponse:
    books = get_object_or_404(LedgerAccount, key=key)

    def act(form: LedgerAccountForm) -> HttpResponse:
        set_fund_codes(form.save(), {fund: form.cleaned_data[f"fund-{fund}"] for fund in form.funds})
        return done(request, f"Saved {books}.", reverse("billing:chart"))

    return form_page(
        request,
        LedgerAccountForm(instance=books, **bound(request)),
        act,
        title=str(books),
        submit="Save",
        back=link("Chart of accounts", "billing:chart"),
        intro="A fund with no code of its own uses the common one.",
    )


urlpatterns = [
    path("books/", index, name="books"),
    path("books/<int:year>/<int:month>/", show_month, name="books-month"),
    path("books/<int:year>/<int:month>/close/", close, name="close-month"),
    path("books/chart/", chart, name="chart"),
    path("books/chart/<slug:key>/", edit_account, name="ledger-account"),
]
