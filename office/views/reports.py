from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any

import django_tables2 as tables
from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.text import capfirst

from core import clock, figures
from core.duties import Duty, may, requires
from core.exports import FORMATS, download
from core.forms import DateField
from core.lists import RIGHT, list_page, moment
from core.menu import link
from core.models.audit import audit
from core.money import Money, dollars
from core.reports import REPORTS, Asked, Report
from office.reporting import BadReport, ask, report_named

# A page sorts in memory. An export has every row.
MOST_ROWS = 10_000


class Span(forms.Form):
    start = DateField(label="From", required=False)
    through = DateField(required=False)


class CellColumn(tables.Column):
    def render(self, value: object) -> str:
        match value:
            case bool():
                return "Yes" if value else "No"
            case Money():
                return dollars(value)
            case datetime():
                return moment(value)
            case date():
                return figures.short_date(value)
            case Decimal():
                return figures.number(value)
        return str(value)


class AccountColumn(tables.Column):
    def render(self, value: object) -> str:
        return format_html('<a href="{}?{}">{}</a>', reverse("office:search"), urlencode({"q": str(value)}), value)


_HEADINGS = {
    "kw": "kW",
    "kwh": "kWh",
    "kvarh": "kVARh",
    "ach": "ACH",
    "zip": "ZIP",
    "cashiers_check": "Cashier's check",
}


def _table(names: Sequence[str], rows: Sequence[dict[str, Any]]) -> type[tables.Table]:
    columns = {}
    for name in names:
        sample = next((row[name] for row in rows if row[name] not in (None, "")), None)
        is_figure = isinstance(sample, Money | Decimal | int) and not isinstance(sample, bool)
        attrs = RIGHT if is_figure else {"td": {"class": "text-nowrap"}} if isinstance(sample, date) else {}
        heading = _HEADINGS.get(name) or capfirst(name.replace("_", " "))
        columns[name] = (AccountColumn if name == "account" else CellColumn)(heading, attrs=attrs)
    return type("ReportTable", (tables.Table,), columns)


def _asked(report: Report, span: Span) -> Asked | None:
    if not report.spans_days:
        return ask(report, clock.today())
    if report.as_of_a_day:
        del span.fields["start"]
    try:
        return ask(report, clock.today(), **span.cleaned_data) if span.is_valid() else None
    except BadReport as refusal:
        span.add_error(refusal.field, str(refusal))
        return None


@requires(Duty.VIEW)
def list_reports(request: HttpRequest) -> HttpResponse:
    offered = [report for report in REPORTS if may(request.user, report.duty) and report.when(request)]
    page = {"title": "Reports", "reports": sorted(offered, key=lambda report: report.title)}
    return render(request, "office/reports.html", page)


@requires(Duty.VIEW)
def show_report(request: HttpRequest, name: str) -> HttpResponseBase:
    try:
        report = report_named(name)
    except BadReport:
        raise Http404 from None
    if not may(request.user, report.duty):
        raise PermissionDenied(report.duty.label)
    span = Span(request.GET)
    asked = _asked(report, span)
    found: Iterable[Sequence[object]] = report.rows(asked) if asked else ()
    if (export := request.GET.get("export", "")) in FORMATS:
        if not asked:
            raise BadReport(" ".join(str(error) for errors in span.errors.values() for error in errors))
        audit(f"Exported the report “{report.title}”")
        return download(f"{report.name}-{asked.today}", export, report.columns, found)
    rows = [dict(zip(report.columns, row, strict=True)) for row in islice(found, MOST_ROWS + 1)]
    return list_page(
        request,
        _table(report.columns, rows),
        rows[:MOST_ROWS],
        title=report.title,
        intro=report.description,
        back=link("Reports", "office:reports"),
        template="office/report.html",
        context={"span": span if report.spans_days else None, "cut_at": MOST_ROWS if len(rows) > MOST_ROWS else 0},
    )


urlpatterns = [
    path("reports/", list_reports, name="reports"),
    path("reports/<slug:name>/", show_report, name="report"),
]
