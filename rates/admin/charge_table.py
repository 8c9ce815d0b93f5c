"""A draft's charges and blocks, edited as one table."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest

from core.admin_access import DutyAdminMixin
from core.admin_pages import TrimmedField, plain_formfield
from rates.models.versions import ChargeRow, ScheduleVersion
from rates.pricing.faults import table_faults
from rates.pricing.rows import FIXED, MINIMUMS, TABLES, USAGE, Basis

_BASES = (
    ("Fixed charges", FIXED),
    ("Usage", USAGE),
    ("Demand", (Basis.DEMAND, Basis.POWER_FACTOR)),
    ("Minimums", MINIMUMS),
    ("Percentages", (Basis.SURCHARGE, Basis.TAX)),
    ("Look-up tables", TABLES),
)


class PriceField(TrimmedField):
    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal) and value and value == round(value, 2):
            return f"{value:.2f}"
        return super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.strip().removeprefix("$").removesuffix("%") if isinstance(value, str) else value)


class OverField(TrimmedField):
    """Empty and zero are the same."""

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(value or None)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value) or Decimal(0)


class ChargeForm(forms.ModelForm[ChargeRow]):
    basis = forms.ChoiceField(
        label="Charged on",
        choices=[("", ""), *((group, [(basis.value, basis.label) for basis in bases]) for group, bases in _BASES)],
    )
    over = OverField(required=False, min_value=0, initial=Decimal(0))
    price = PriceField(required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            look = (
                "form-select form-select-sm" if isinstance(field, forms.ChoiceField) else "form-control form-control-sm"
            )
            field.widget.attrs |= {"class": look}


class ChargeTable(forms.BaseInlineFormSet[ChargeRow, ScheduleVersion, forms.ModelForm[ChargeRow]]):
    def add_fields(self, form: forms.ModelForm[ChargeRow], index: int | None) -> None:
        super().add_fields(form, index)
        if remove := form.fields.get("DELETE"):
            remove.label, remove.widget.attrs["class"] = "Remove", "form-check-input"
        row = "new row" if index is None else f"row {index + 1}"
        for name, field in form.fields.items():
            if not field.widget.is_hidden:
                field.widget.attrs["aria-label"] = f"{form[name].label}, {row}"

    def clean(self) -> None:
        super().clean()
        kept = [form for form in self.forms if not getattr(form, "cleaned_data", {}).get("DELETE")]
        if not any(form.errors for form in kept):
            rows = [form.instance.as_row() for form in kept if form.cleaned_data]
            if faults := table_faults(rows):
                raise forms.ValidationError(faults)


class ChargeInline(DutyAdminMixin, admin.TabularInline[ChargeRow, ScheduleVersion]):
    model = ChargeRow
    form = ChargeForm
    formset = ChargeTable
    fields = ("name", "basis", "over", "up_to", "price", "per", "meter_sizes", "months", "traits", "citation")
    extra = 1

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **options: Any
    ) -> forms.Field | None:
        return plain_formfield(db_field, **options)
