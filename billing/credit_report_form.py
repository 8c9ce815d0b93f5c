from typing import Any

from django import forms

from accounts.forms import PhoneField
from billing.adverse_action import CreditReport
from core.forms import DateField, TextField
from core.guided import OPTIONAL, Guide


class CreditReportForm(forms.Form):
    bureau = forms.CharField(label="Credit bureau", max_length=100)
    phone = PhoneField(label="Its phone")
    address = forms.CharField(label="Its address", max_length=200)
    date = DateField(label="Date of the report")
    score = forms.IntegerField(label="Score, if one was used", min_value=0, max_value=9999, required=False)
    score_range = forms.CharField(label="Its scale", max_length=30, required=False, help_text="Such as 300 to 850.")
    factors = TextField(label="What held the score down, one to a line", required=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(prefix="report", **OPTIONAL, **options)

    def clean(self) -> None:
        if self.cleaned_data.get("score") is not None:
            for name in ("score_range", "factors"):
                if not self.cleaned_data.get(name):
                    self.add_error(name, "The letter must give this along with the score.")

    @property
    def report(self) -> CreditReport | None:
        return CreditReport(**self.cleaned_data) if self.cleaned_data else None


def ask_for_credit_report(guide: Guide) -> CreditReportForm:
    guide.section("A credit report was the reason", "The customer is sent an adverse-action letter.", folded=True)
    return guide.part(CreditReportForm)
