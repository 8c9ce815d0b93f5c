"""Fees and city taxes, and what they share with policy settings: a change starts on a new day."""

from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import admin
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import slugify

from core import clock
from core.admin_pages import OfficeAdmin
from core.figures import long_date, number, short_date
from core.lists import RIGHT, DayColumn, NumberColumn, SearchFilter
from core.menu import Link
from core.money import ZERO, dollars
from core.refusals import Refusal
from rates.dated_figures import check_start, is_blank, is_settled, series
from rates.models.policy import ALWAYS, CityTax, DatedFigure, Fee

Figure = TypeVar("Figure", bound=DatedFigure)
TO_BE_ENTERED = "Still to be entered"


class StartColumn(DayColumn):
    def render(self, value: Any) -> str:
        return "The start" if value == ALWAYS else short_date(value)


class FigureForm(forms.ModelForm[Figure]):
    """`follows` is the row that a new one takes over from. It says what the figure is for."""

    follows: ClassVar[DatedFigure | None] = None

    def identify(self) -> None:
        """Say on the instance what it is a figure for."""

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        try:
            if not self.errors:
                self.identify()
                check_start(self.instance, clock.today())
        except Refusal as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else None, str(refusal))


class FigureAdmin(OfficeAdmin[Figure]):
    change_form_template = "rates/figure.html"
    # The field whose value the rows of one series share.
    series_field: ClassVar[str]

    def shown(self, figure: Figure) -> str:
        raise NotImplementedError

    def named(self, figure: Figure) -> str:
        raise NotImplementedError

    def followed(self, request: HttpRequest) -> Figure | None:
        after = request.GET.get("after", "")
        return self.get_object(request, after) if after else None

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # A form writes what was typed onto `obj`, so the stored row decides.
        stored = obj and self.get_queryset(request).filter(pk=obj.pk).first()
        return super().has_change_permission(request) and not (stored and is_settled(stored, clock.today()))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj) and not (obj and obj.start_date <= clock.today())

    def list_rows(self, request: HttpRequest) -> QuerySet[Figure]:
        """What is in force and what is to come. Earlier rows are on each one's page."""
        rows = self.get_queryset(request)
        same = {f"{self.series_field}__iexact": OuterRef(self.series_field)}
        later = rows.filter(**same, start_date__gt=OuterRef("start_date"), start_date__lte=clock.today())
        return rows.exclude(Exists(later))

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        return type(form.__name__, (form,), {"follows": obj or self.followed(request)})

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        followed = self.followed(request)
        carried = {name: getattr(followed, name) for name in map(str, self.get_fields(request))} if followed else {}
        return {**carried, "start_date": clock.today(), "citation": ""}

    def record_actions(self, request: HttpRequest, record: Figure) -> Iterable[Link]:
        if self.has_add_permission(request) and not self.has_change_permission(request, record):
            yield Link("Change from a new date", f"{self.page_link('', 'add').url}?after={record.pk}", primary=True)

    def record_context(self, request: HttpRequest, record: Figure | None) -> dict[str, Any]:
        subject = self.get_object(request, str(record.pk)) if record else self.followed(request)
        if subject is None:
            return {}
        rows: Iterable[Any] = series(subject)
        return {
            "title": self.named(subject),
            "series": [
                {
                    "start": "The start" if row.start_date == ALWAYS else long_date(row.start_date),
                    "url": self.page_link("", "change", row.pk).url,
                    "shown": TO_BE_ENTERED if is_blank(row) else self.shown(row),
                    "citation": row.citation,
                }
                for row in rows
            ],
        }

    def response_add(self, request: HttpRequest, obj: Figure, post_url_continue: str | None = None) -> HttpResponse:
        return self.response_change(request, obj)

    def response_change(self, request: HttpRequest, obj: Figure) -> HttpResponse:
        self.message_user(request, f"Saved “{self.named(obj)}”: {self.shown(obj)}.", "success")
        return redirect("rates:to-enter" if "to_enter" in request.GET else self.list_link().url)


def fee_amount(fee: Fee) -> str:
    return "At cost" if fee.at_cost else TO_BE_ENTERED if fee.amount is None else dollars(fee.amount)


class FeeTable(tables.Table):
    name = tables.Column("Fee", linkify=("admin:rates_fee_change", [tables.A("pk")]))
    amount = tables.Column(empty_values=(), attrs=RIGHT)
    start_date = StartColumn("In force from")
    citation = tables.Column("Source")

    def render_amount(self, record: Fee) -> str:
        return fee_amount(record)


class FeeFilter(django_filters.FilterSet):
    q = SearchFilter("name", "code", "citation")


class FeeForm(FigureForm[Fee]):
    def clean(self) -> None:
        super().clean()
        amount, at_cost = self.cleaned_data.get("amount"), self.cleaned_data.get("at_cost")
        if "amount" not in self.errors and (amount is None) != at_cost:
            self.add_error("amount", "Either enter the amount, or tick “at cost” and leave it empty.")
        elif amount is not None and amount < ZERO:
            self.add_error("amount", "A fee cannot be negative.")

    def identify(self) -> None:
        if isinstance(self.follows, Fee):
            self.instance.code = self.follows.code
            return
        self.instance.code = slugify(self.instance.name)[:40]
        if not self.instance.code:
            raise Refusal("Give the fee a name in words.", field="name")
        if series(self.instance).exists() or Fee.objects.filter(name__iexact=self.instance.name).exists():
            raise Refusal("There is such a fee already. Open it, and change it from a new date.", field="name")


@admin.register(Fee)
class FeeAdmin(FigureAdmin[Fee]):
    table = FeeTable
    filters = FeeFilter
    form = FeeForm
    series_field = "code"
    ordering = ("name", "start_date")
    fields = ("name", "amount", "at_cost", "start_date", "citation")
    intro = "A fee that is in force is never rewritten. Open it, and change it from a new date."

    def shown(self, figure: Fee) -> str:
        return fee_amount(figure)

    def named(self, figure: Fee) -> str:
        return figure.name


class CityTaxTable(tables.Table):
    city = tables.Column(linkify=("admin:rates_citytax_change", [tables.A("pk")]))
    percent = NumberColumn()
    start_date = StartColumn("In force from")
    citation = tables.Column("Source")


class CityTaxForm(FigureForm[CityTax]):
    def clean_percent(self) -> Any:
        percent = self.cleaned_data["percent"]
        if not 0 <= percent <= 100 or percent != round(percent, 4):
            raise forms.ValidationError("Enter a percent from 0 to 100, such as 6, with at most four decimals.")
        return percent


@admin.register(CityTax)
class CityTaxAdmin(FigureAdmin[CityTax]):
    table = CityTaxTable
    form = CityTaxForm
    series_field = "city"
    ordering = ("city", "start_date")
    fields = ("city", "percent", "start_date", "citation")
    intro = "Added to electric charges at premises inside the city's limits. A city that is not here levies nothing."

    def shown(self, figure: CityTax) -> str:
        return f"{number(figure.percent)}%"

    def named(self, figure: CityTax) -> str:
        return f"{figure.city} city tax"
