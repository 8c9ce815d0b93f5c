"""Forms and fields for the records that several pages ask about."""

import re
from decimal import Decimal
from typing import Any

import phonenumbers
from django import forms
from django.db import models

from accounts.models.customers import Account, Customer
from accounts.models.services import PRICED_ATTRIBUTES, Service
from accounts.service_terms import priced_by
from core.fields import QUANTITY, AmountField
from core.forms import DateField, NumberField
from rates.models.schedules import Commodity, CustomerClass, Schedule
from rates.pricing.meter_sizes import BadMeterSize, meter_size
from rates.pricing.rows import read_traits
from rates.tariffs import RateBook


class QuantityField(NumberField):
    """Never negative, and shown without trailing zeros."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, **QUANTITY, **options})

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


class PhoneField(forms.CharField):
    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        try:
            phone = phonenumbers.parse(text, "US")
        except phonenumbers.NumberParseException:
            phone = None
        if not phone or phonenumbers.is_possible_number_with_reason(phone) != phonenumbers.ValidationResult.IS_POSSIBLE:
            raise forms.ValidationError("Enter a phone number with its area code, such as 509-555-0100.")
        dashed = phonenumbers.format_number(phone, phonenumbers.PhoneNumberFormat.RFC3966)
        return dashed.removeprefix("tel:").removeprefix("+1-").replace(";ext=", " x")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (initial or "") != (data or "")


class HolderField(forms.CharField):
    """A customer whom we know, named by the number of an account of theirs."""

    def clean(self, value: Any) -> Customer | None:
        if not (number := super().clean(value)):
            return None
        if account := Account.objects.filter(number__iexact=number).first():
            return account.customer
        raise forms.ValidationError(f"There is no account {number}.")


class TraitsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return "; ".join(f"{name} = {each}" for name, each in value.items()) if isinstance(value, dict) else value

    def clean(self, value: Any) -> dict[str, str]:
        try:
            return dict(sorted(read_traits(super().clean(value))))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)


def _field_for(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    if isinstance(field, models.DateField):
        options["form_class"] = DateField
    elif isinstance(field, models.DecimalField) and not isinstance(field, AmountField):
        options["form_class"] = QuantityField
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 3})
    return field.formfield(**options)


class RecordForm(forms.ModelForm[Any]):
    """Edits a record with our own date and number fields."""

    class Meta:
        formfield_callback = _field_for

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}


class AddressForm(RecordForm):
    def clean_state(self) -> str:
        if not re.fullmatch("[A-Z]{2}", state := self.cleaned_data["state"].upper()):
            raise forms.ValidationError("Enter the state's two letters, such as WA.")
        return state

    def clean_zip(self) -> str:
        code = self.cleaned_data["zip"].upper()
        if not re.fullmatch(r"\d{5}(-\d{4})?|[A-Z]\d[A-Z] ?\d[A-Z]\d", code):
            raise forms.ValidationError("Enter a ZIP code such as 99156 or 99156-0190, or a Canadian postal code.")
        return code


class ServiceAttributesForm(RecordForm):
    """Asks only for what the schedule prices by, and for whatever the service has already."""

    traits = TraitsField(label="Other traits", required=False)

    class Meta(RecordForm.Meta):
        model = Service
        fields = (*PRICED_ATTRIBUTES, "traits", "electric_heat")

    def __init__(self, schedule: Schedule, **options: Any) -> None:
        super().__init__(**options)
        blank = Service()
        asked = {name for name in self.fields if getattr(self.instance, name) != getattr(blank, name)}
        asked.update(priced_by(schedule))
        if schedule.commodity == Commodity.WATER:
            asked.add("meter_size")
        if schedule.commodity == Commodity.ELECTRIC and schedule.customer_class == CustomerClass.RESIDENTIAL:
            asked.add("electric_heat")
        if traits := RateBook().trait_names:
            asked.add("traits")
            self.fields["traits"].help_text = f"Such as “{traits[0]} = yes”. The rates know: {'; '.join(traits)}."
        self.fields = {name: field for name, field in self.fields.items() if name in asked}

    def clean_meter_size(self) -> str:
        text = self.cleaned_data["meter_size"]
        try:
            return meter_size(text) if text and "meter_size" in self.changed_data else text
        except BadMeterSize as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def clean_fixtures(self) -> Decimal:
        return _at_least_one(self.cleaned_data["fixtures"])

    def clean_lots(self) -> Decimal:
        return _at_least_one(self.cleaned_data["lots"])


def _at_least_one(many: Decimal) -> Decimal:
    if many < 1 or many % 1:
        raise forms.ValidationError("Enter a whole number, 1 or more.")
    return many


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=200)


class RegisterFields(forms.Form):
    """What a meter shows, before its multiplier. A water meter has only the first."""

    value = QuantityField(label="Read")
    kw = QuantityField(label="Peak kW", required=False)
    kvarh = QuantityField(label="kVARh read", required=False)
    received = QuantityField(label="Received read", required=False, help_text="On a net meter.")

    def ask_only_for(self, *registers: str) -> None:
        for name in {"kw", "kvarh", "received"}.difference(registers):
            del self.fields[name]

    @property
    def registers(self) -> dict[str, Decimal | None]:
        return {name: self.cleaned_data.get(name) for name in RegisterFields.base_fields}
