"""Rate versions: a draft is edited, and a published one only read."""

from collections.abc import Iterable
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern

from core import clock
from core.admin_pages import OfficeAdmin
from core.duties import Duty
from core.lists import DayColumn, SearchFilter
from core.menu import Link
from rates.admin import drafting, reviewing, uploading
from rates.admin.charge_table import ChargeInline
from rates.history import history
from rates.models.versions import TERMS, ScheduleVersion
from rates.publishing import term_faults, why_not_withdraw
from rates.review import review_url
from rates.wording import billing_terms, figures, pricing_terms


class VersionTable(tables.Table):
    schedule = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="schedule__code")
    start_date = DayColumn("First day")
    published_at = tables.DateTimeColumn(verbose_name="Published", default="Draft")
    published_by = tables.Column("By")
    resolution = tables.Column("Under")


class VersionFilter(django_filters.FilterSet):
    q = SearchFilter("schedule__code", "schedule__name", "resolution")
    state = django_filters.TypedChoiceFilter(
        "published_at",
        "isnull",
        label="State",
        choices=[("", "Any"), ("draft", "Draft"), ("published", "Published")],
        coerce=lambda state: state == "draft",
    )


class VersionForm(forms.ModelForm[ScheduleVersion]):
    def clean(self) -> None:
        super().clean()
        if not self.errors:
            typed = ScheduleVersion(pk=self.instance.pk, schedule=self.instance.schedule, **self.cleaned_data)
            for fault in term_faults(typed):
                self.add_error(None, fault)


@admin.register(ScheduleVersion)
class VersionAdmin(OfficeAdmin[ScheduleVersion]):
    table = VersionTable
    filters = VersionFilter
    form = VersionForm
    inlines = (ChargeInline,)
    change_form_template = "rates/version.html"
    intro = "A draft prices no bill until it is published. A published version never changes."
    fieldsets = (
        (None, {"fields": ("start_date", "last_date", "citation")}),
        ("How it is priced", {"fields": TERMS}),
    )

    def get_urls(self) -> list[URLPattern]:
        return [
            self.extra_page("raise/", drafting.raise_page, "raise"),
            self.extra_page("import/", uploading.upload_page, "import"),
            self.extra_page("first/<int:schedule_id>/", drafting.first_page, "first"),
            self.extra_page("<int:version_id>/copy/", drafting.copy_page, "copy"),
            self.extra_page("<int:version_id>/withdraw/", reviewing.withdraw_page, "withdraw"),
            self.extra_page("review/", reviewing.review_page, "review", Duty.VIEW),
            *super().get_urls(),
        ]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """A version starts from its schedule's page."""
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and not (obj and obj.is_published)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def list_rows(self, request: HttpRequest) -> QuerySet[ScheduleVersion]:
        return ScheduleVersion.objects.select_related("schedule").order_by("-start_date", "schedule__code")

    def list_actions(self, request: HttpRequest) -> Iterable[Link]:
        yield self.page_link("Raise schedules by a percent", "raise")
        if ScheduleVersion.objects.filter(published_at=None).exists():
            yield self.page_link("Review all drafts", "review", primary=True)

    def record_actions(self, request: HttpRequest, record: ScheduleVersion) -> Iterable[Link]:
        if record.is_published:
            if not why_not_withdraw(record, clock.today()):
                yield self.page_link("Withdraw", "withdraw", record.pk)
            yield self.page_link("Copy as a new version", "copy", record.pk, primary=True)
        elif not self.has_change_permission(request, record):
            yield Link("Old and new figures", review_url([record]))

    def record_context(self, request: HttpRequest, record: ScheduleVersion | None) -> dict[str, Any]:
        assert record
        # The form has written what was typed onto `record`.
        stored = ScheduleVersion.objects.get(pk=record.pk)
        return {
            "title": str(stored),
            "back": Link(str(stored.schedule), stored.schedule.get_absolute_url()),
            "standing": next(each for each in history(stored.schedule, clock.today()) if each.version == stored),
            "figures": figures(stored),
            "terms": [*pricing_terms(stored), *billing_terms(stored)],
        }

    def save_model(self, request: HttpRequest, obj: ScheduleVersion, form: Any, change: bool) -> None:
        # Publishing takes the same lock, so a draft is not edited while it is being published.
        ScheduleVersion.objects.select_for_update().get(pk=obj.pk)
        super().save_model(request, obj, form, change)

    def response_change(self, request: HttpRequest, obj: ScheduleVersion) -> HttpResponse:
        messages.success(request, "The draft is saved.")
        return redirect(review_url([obj]) if "_review" in request.POST else obj)
