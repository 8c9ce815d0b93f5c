"""Policy settings, shown by their labels and checked by their own parsers."""

from collections.abc import Iterable
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import admin
from django.db.models import Case, QuerySet, Value, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core.lists import SearchFilter
from core.menu import Link
from core.money import dollars
from rates.admin.figures import TO_BE_ENTERED, FigureAdmin, FigureForm, StartColumn
from rates.models.policy import PolicyValue
from rates.policy import SETTINGS, Setting, flag, money


def _shown(figure: PolicyValue) -> str:
    return dollars(money(figure.value)) if figure.value and SETTINGS[figure.key].parse is money else figure.value


class SettingTable(tables.Table):
    label = tables.Column("Setting", linkify=("admin:rates_policyvalue_change", [tables.A("pk")]))
    figure = tables.Column("Value", accessor="value", default=TO_BE_ENTERED)
    start_date = StartColumn("In force from")
    citation = tables.Column("Source")

    def render_figure(self, value: str, record: PolicyValue) -> str:
        text = "; ".join(_shown(record).splitlines())
        return text if len(text) <= 60 else f"{text[:59]}…"

    def value_figure(self, value: str) -> str:
        return value


class SettingFilter(django_filters.FilterSet):
    q = SearchFilter("label", "key", "value", "citation")


class SettingForm(FigureForm[PolicyValue]):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        assert isinstance(self.follows, PolicyValue)
        self.setting: Setting[Any] = SETTINGS[self.follows.key]
        if "value" not in self.fields:
            return
        if self.setting.parse is flag:
            self.fields["value"] = forms.ChoiceField(choices=[("", ""), ("yes", "Yes"), ("no", "No")])
        else:
            rows = min(12, max(2, self.follows.value.count("\n") + 2))
            self.fields["value"] = forms.CharField(widget=forms.Textarea({"rows": rows}), max_length=10_000)

    def clean_value(self) -> str:
        text: str = self.cleaned_data["value"].replace("\r\n", "\n")
        try:
            self.setting.parse(text)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return text

    def identify(self) -> None:
        self.instance.key = self.setting.key


@admin.register(PolicyValue)
class SettingAdmin(FigureAdmin[PolicyValue]):
    table = SettingTable
    filters = SettingFilter
    form = SettingForm
    series_field = "key"
    change_list_template = "rates/settings.html"
    fields = ("value", "start_date", "citation")
    intro = "A setting that is in force is never rewritten. Open it, and change it from a new date."

    def shown(self, figure: PolicyValue) -> str:
        return _shown(figure)

    def named(self, figure: PolicyValue) -> str:
        return SETTINGS[figure.key].label

    def get_queryset(self, request: HttpRequest) -> QuerySet[PolicyValue]:
        return PolicyValue.objects.filter(key__in=SETTINGS)

    def followed(self, request: HttpRequest) -> PolicyValue | None:
        """A setting that has no row yet is named by its key."""
        key = request.GET.get("key", "")
        return PolicyValue(key=key) if key in SETTINGS else super().followed(request)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if self.has_add_permission(request) and not self.followed(request):
            return redirect(self.list_link().url)
        return super().add_view(request, form_url, extra_context)

    def list_rows(self, request: HttpRequest) -> QuerySet[PolicyValue]:
        label = Case(*(When(key=key, then=Value(setting.label)) for key, setting in SETTINGS.items()))
        return super().list_rows(request).annotate(label=label).order_by("label", "start_date")

    def list_actions(self, request: HttpRequest) -> Iterable[Link]:
        return ()

    def list_context(self, request: HttpRequest) -> dict[str, Any]:
        used = set(PolicyValue.objects.values_list("key", flat=True))
        return {
            "unused": sorted((each for each in SETTINGS.values() if each.key not in used), key=lambda each: each.label)
        }

    def record_context(self, request: HttpRequest, record: PolicyValue | None) -> dict[str, Any]:
        subject = record or self.followed(request)
        return {**super().record_context(request, record), "intro": SETTINGS[subject.key].help if subject else ""}
