"""One list view for every table: it filters, sorts, pages and exports."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import slugify
from django.utils.timezone import localtime
from django_tables2.rows import BoundRow

from core import figures
from core.exports import FORMATS, download
from core.forms import DateInput
from core.menu import Link, may_open, permitted
from core.money import Money, dollars, usd

PAGE_SIZE = 50
RIGHT = {"th": {"class": "num"}, "td": {"class": "num"}}


class MoneyColumn(tables.Column):
    attrs = RIGHT

    def render(self, value: Money | Decimal) -> str:
        return dollars(value)

    def value(self, value: Money | Decimal) -> Money:
        return usd(value)


class NumberColumn(tables.Column):
    attrs = RIGHT

    def render(self, value: Decimal | int) -> str:
        return figures.number(value)

    def value(self, value: Decimal | int) -> Decimal:
        return Decimal(value).normalize()


class DayColumn(tables.Column):
    attrs = {"td": {"class": "text-nowrap"}}  # noqa: RUF012

    def render(self, value: date) -> str:
        return figures.short_date(value)

    def value(self, value: date) -> date:
        return value


class MomentColumn(tables.Column):
    attrs = DayColumn.attrs

    def render(self, value: datetime) -> str:
        return moment(value)

    def value(self, value: datetime) -> datetime:
        return value


def moment(at: datetime) -> str:
    local = localtime(at)
    return f"{figures.short_date(local)}, {local.hour % 12 or 12}:{local:%M %p}"


def link_if_permitted(url_name: str, accessor: str) -> Callable[..., str | None]:
    """For a column's `linkify`, where some who may read the list may not open its rows."""

    def url(record: object, table: tables.Table) -> str | None:
        target = reverse(url_name, args=[tables.A(accessor).resolve(record)])
        return target if may_open(table.request, target) else None

    return url


class SearchFilter(django_filters.CharFilter):
    """Keeps the rows in which each typed word is found in one of the fields."""

    def __init__(self, *fields: str, label: str = "Search") -> None:
        super().__init__(label=label)
        self.searched = fields

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        for word in (value or "").split():
            rows = rows.filter(Q(*((f"{field}__icontains", word) for field in self.searched), _connector=Q.OR))
        return rows


def day_filter(field: str, lookup: str, label: str) -> django_filters.DateFilter:
    """A date typed by the user. django-filter's own "today" choices would be in UTC."""
    return django_filters.DateFilter(field, lookup, label=label, widget=DateInput)


def list_page(
    request: HttpRequest,
    table_class: type[tables.Table],
    rows: QuerySet[Any] | Iterable[Any],
    *,
    title: str,
    filters: type[django_filters.FilterSet] | None = None,
    actions: Iterable[Link] = (),
    back: Link | None = None,
    intro: str = "",
    empty: str = "Nothing to show.",
    template: str = "layout/list.html",
    context: Mapping[str, Any] | None = None,
) -> HttpResponseBase:
    filterset = filters(request.GET, queryset=rows, request=request) if filters else None
    table = table_class(filterset.qs if filterset else rows, empty_text=empty)
    if (export := request.GET.get("export", "")) in FORMATS:
        tables.RequestConfig(request, paginate=False).configure(table)
        columns = [column for column in table.columns if not column.column.exclude_from_export]
        data = table.data.data
        records = data.iterator(2000) if isinstance(data, QuerySet) else data
        cells = ([BoundRow(record, table).get_cell_value(column.name) for column in columns] for record in records)
        return download(slugify(title), export, [str(column.header) for column in columns], cells)
    tables.RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    page = {"table": table, "filters": filterset, "title": title, "back": back, "intro": intro}
    return render(request, template, {**page, "actions": permitted(request, actions), **(context or {})})
