"""Form fields that every app shares."""

import re
import uuid
from decimal import Decimal
from typing import Any

from django import forms

from core.money import CENT, Money, usd

_GROUPED = re.compile(r"-?\d{1,3}(,\d{3})+(\.\d*)?")


class NumberField(forms.DecimalField):
    """A decimal as people type it, with or without thousands separators."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("widget", forms.TextInput({"inputmode": "decimal", "autocomplete": "off"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and _GROUPED.fullmatch(value.strip()):
            value = value.replace(",", "")
        return super().to_python(value)


class DollarsField(NumberField):
    """An amount in whole cents, cleaned to `Money`. It is positive unless `least` says otherwise."""

    def __init__(self, *, least: Decimal | None = CENT, **options: Any) -> None:
        super().__init__(min_value=least, max_digits=12, decimal_places=2, **options)

    def to_python(self, value: Any) -> Any:
        value = self.prepare_value(value)
        return super().to_python(value.replace("$", "") if isinstance(value, str) else value)

    def clean(self, value: Any) -> Money | None:
        amount = super().clean(value)
        return None if amount is None else usd(amount)

    def prepare_value(self, value: Any) -> Any:
        return value.amount if isinstance(value, Money) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateField(forms.DateField):
    widget = DateInput


class TextField(forms.CharField):
    """A few lines of text, such as a reason."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"widget": forms.Textarea({"rows": 3}), "max_length": 2000, **options})


class OnceField(forms.UUIDField):
    """Names one showing of a form. Store it under a unique key, and a double click counts once."""

    def __init__(self) -> None:
        super().__init__(widget=forms.HiddenInput, initial=uuid.uuid4)

    def clean(self, value: Any) -> str:
        return str(super().clean(value))
