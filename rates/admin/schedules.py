"""Rate schedules and water systems."""

from collections.abc import Iterable
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core import clock
from core.admin_pages import OfficeAdmin
from core.figures import short_date
from core.lists import SearchFilter
from core.menu import Link, link
from rates.history import history, in_force
from rates.models.schedules import Commodity, Schedule
from rates.models.utility import WaterSystem
from rates.wording import figures


class ScheduleTable(tables.Table):
    code = tables.Column(linkify=True, attrs={"td": {"class": "text-nowrap"}})
    name = tables.Column()
    commodity = tables.Column("Kind")
    rates = tables.Column("Rates", empty_values=(), orderable=False)

    def render_rates(self, record: Schedule) -> str:
        current = [each for each in reversed(history(record, clock.today())) if each.state != "Ended"]
        return "; ".join(f"{each.state} from {short_date(each.version.start_date)}" for each in current) or "None now"


class ScheduleFilter(django_filters.FilterSet):
    q = SearchFilter("code", "name")
    commodity = django_filters.ChoiceFilter(label="Kind", choices=Commodity.choices, empty_label="Any")


@admin.register(Schedule)
class ScheduleAdmin(OfficeAdmin[Schedule]):
    table = ScheduleTable
    filters = ScheduleFilter
    change_form_template = "rates/schedule.html"
    intro = "To change a schedule's prices, open it and copy its rates as a new version."
    fieldsets = (
        (
            "The schedule",
            {
                "fields": (
                    *("code", "name", "commodity", "customer_class", "unit", "metering", "cycle_months"),
                    *("billing_month", "water_system", "available_in"),
                )
            },
        ),
        (
            "Terms",
            {
                "fields": (
                    *("three_phase", "opt_out_allowed", "closed_to_new", "owner_only", "needs_tribal_exemption"),
                    *("needs_contract", "needs_cost_agreement", "needs_primary_meter", "bills_while_off"),
                    "vendor_billed",
                )
            },
        ),
        (
            "Limits on load",
            {
                "fields": (
                    *("least_average_kw", "most_average_kw", "peak_limit_kw", "peak_limit_months"),
                    "power_factor_warning",
                )
            },
        ),
    )

    def list_rows(self, request: HttpRequest) -> QuerySet[Schedule]:
        return Schedule.objects.prefetch_related("versions")

    def get_readonly_fields(self, request: HttpRequest, obj: Schedule | None = None) -> tuple[str, ...]:
        """Published prices would change their meaning with any of these."""
        published = obj and obj.versions.filter(published_at__isnull=False).exists()
        return ("code", "commodity", "unit", "cycle_months") if published else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and not (obj and obj.versions.exists())

    def list_actions(self, request: HttpRequest) -> Iterable[Link]:
        yield link("Rate book", "rates:book")
        if self.has_add_permission(request):
            yield self.page_link("Add a schedule", "add")
        yield link("Import a published tariff", "admin:rates_scheduleversion_import")
        yield link("Raise schedules by a percent", "admin:rates_scheduleversion_raise", primary=True)

    def record_actions(self, request: HttpRequest, record: Schedule) -> Iterable[Link]:
        yield Link("Rate check", f"{link('', 'rates:check').url}?schedule={record.pk}")
        if latest := record.versions.filter(published_at__isnull=False).last():
            yield link("Copy as a new version", "admin:rates_scheduleversion_copy", latest.pk, primary=True)
        elif not record.versions.exists():
            yield link("Enter its rates", "admin:rates_scheduleversion_first", record.pk, primary=True)

    def record_context(self, request: HttpRequest, record: Schedule | None) -> dict[str, Any]:
        if record is None:
            return {}
        current = in_force(record, clock.today())
        return {"history": history(record, clock.today()), "figures": figures(current) if current else []}

    def response_add(self, request: HttpRequest, obj: Schedule, post_url_continue: str | None = None) -> HttpResponse:
        return redirect("admin:rates_scheduleversion_first", obj.pk)


class WaterSystemTable(tables.Table):
    name = tables.Column(linkify=("admin:rates_watersystem_change", [tables.A("pk")]))
    code = tables.Column("Fund code")
    county = tables.Column()


@admin.register(WaterSystem)
class WaterSystemAdmin(OfficeAdmin[WaterSystem]):
    table = WaterSystemTable
    fields = ("name", "code", "county")
    intro = "Each water system's books are kept apart, under its code."

    def get_readonly_fields(self, request: HttpRequest, obj: WaterSystem | None = None) -> tuple[str, ...]:
        """The ledger names the system by its code."""
        return ("code",) if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
