from collections.abc import Sequence
from typing import Any

from django import forms

from accounts.models.customers import Customer


class HolderForm(forms.Form):
    """Chooses among an account's holders."""

    def __init__(self, holders: Sequence[Customer], **options: Any) -> None:
        super().__init__(**options)
        among = Customer.objects.filter(pk__in=[holder.pk for holder in holders]).order_by("pk")
        self.fields["holder"] = forms.ModelChoiceField(among, empty_label=None, initial=holders[0])
        self.order_fields(["holder"])
