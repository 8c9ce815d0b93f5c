from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import path

from accounts.route_sheet import HEADINGS, sheet_rows, unread_meters
from core import clock
from core.duties import Duty, requires
from core.exports import FORMATS, download
from core.forms import DateInput
from core.lists import DayColumn, NumberColumn, SearchFilter, list_page
from core.menu import link
from rates.models.schedules import Commodity


class RouteTable(tables.Table):
    address = tables.Column(accessor="service__premises__street", verbose_name="Address", orderable=False)
    city = tables.Column(accessor="service__premises__city", verbose_name="City")
    meter = tables.Column(accessor="meter__number", verbose_name="Meter")
    account = tables.Column(accessor="service__account", verbose_name="Account", linkify=True)
    schedule = tables.Column(accessor="service__schedule__code", verbose_name="Schedule")
    last_read_date = DayColumn("Last read on")
    last_read = NumberColumn("Last read")


class RouteFilter(django_filters.FilterSet):
    search = SearchFilter("service__premises__street", "service__premises__city", "meter__number")
    commodity = django_filters.ChoiceFilter("service__schedule__commodity", label="Service", choices=Commodity.choices)
    since = django_filters.DateFilter(label="Not read since", widget=DateInput)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """The date decides which meters there are to filter."""
        rows = unread_meters(clock.today(), self.form.cleaned_data.pop("since", None))
        found: QuerySet[Any] = super().filter_queryset(rows)
        return found.select_related("meter", "service__premises", "service__schedule", "service__account__customer")


@requires(Duty.VIEW)
def route_sheet(request: HttpRequest) -> HttpResponseBase:
    today = clock.today()
    meters = unread_meters(today)
    if (export := request.GET.get("export", "")) in FORMATS:
        return download(f"route-sheet-{today}", export, HEADINGS, sheet_rows(RouteFilter(request.GET, meters).qs))
    return list_page(
        request,
        RouteTable,
        meters,
        title="Route sheet",
        filters=RouteFilter,
        actions=[link("Upload reads", "core:upload-reads", primary=True)],
        intro="Meters with no read this month. Export the sheet, fill in each date and read, and upload it.",
        empty="Every meter has been read.",
    )


urlpatterns = [path("route-sheet/", route_sheet, name="route-sheet")]
