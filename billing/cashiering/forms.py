"""The fields that the counter and batch entry share."""

from datetime import date
from typing import Any

from django import forms

from accounts.models.customers import Account
from billing.models.payments import COUNTER_METHODS
from billing.payments import STUB_BOXES, Gifts
from core.forms import DollarsField, OnceField
from rates.policy import Policy


class AccountField(forms.CharField):
    """An account, by its number."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=40, widget=forms.TextInput({"autocomplete": "off"}), **options)

    def clean(self, value: Any) -> Account:
        return self.find(super().clean(value))

    def find(self, number: str) -> Account:
        found = Account.objects.filter(number=number).first() or Account.objects.filter(number__iexact=number).first()
        if found is None:
            raise forms.ValidationError(f"There is no account {number}.")
        return found


class TenderForm(forms.Form):
    once = OnceField()
    amount = DollarsField(label="Amount received")
    method = forms.ChoiceField(label="Paid by", choices=[(each.value, each.label) for each in COUNTER_METHODS])
    reference = forms.CharField(
        label="Check number or approval code",
        max_length=60,
        required=False,
        widget=forms.TextInput({"autocomplete": "off"}),
    )

    def __init__(self, policy: Policy, today: date, **options: Any) -> None:
        super().__init__(**options)
        self.boxes = [box for box in STUB_BOXES if box.offered(policy, today)]
        for box in self.boxes:
            self.fields[f"gift-{box.code}"] = DollarsField(label=f"Of that: {box.label}", required=False)

    @property
    def gifts(self) -> Gifts:
        return {box.code: amount for box in self.boxes if (amount := self.cleaned_data[f"gift-{box.code}"])}
