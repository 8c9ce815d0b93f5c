from typing import Any

from django import forms
from django.views.decorators.debug import sensitive_variables

from accounts.identity import BadIdentity, Proof
from accounts.models.identity import Identity


class IdentityForm(forms.Form):
    kind = forms.ChoiceField(label="Proof of identity", choices=Identity.Kind, initial=Identity.Kind.SSN)
    number = forms.CharField(
        label="Its number",
        max_length=40,
        required=False,
        widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}),
        help_text="It is encrypted, and only its ending is shown from now on.",
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.proof: Proof | None = None

    @sensitive_variables()
    def clean(self) -> None:
        if (kind := self.cleaned_data.get("kind")) and (typed := self.cleaned_data.get("number")):
            try:
                self.proof = Proof.read(kind, typed)
            except BadIdentity as refusal:
                self.add_error("number", str(refusal))
