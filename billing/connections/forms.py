"""The parts of a connection's application. Each asks only what this utility's terms turn on."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Q

from accounts.forms import AddressForm, RecordForm
from accounts.models.services import Premises
from billing.application_terms import PAPERS
from billing.connections import terms
from billing.models.connections import Connection, Kind, QuotedCost
from billing.models.line_extensions import LineExtension
from billing.move_forms import keep
from core.forms import DollarsField
from core.money import ZERO, Money
from rates.models.policy import Fee
from rates.models.schedules import Commodity, Metering, Schedule
from rates.policy import Policy


class ParcelForm(AddressForm):
    class Meta(AddressForm.Meta):
        model = Premises
        fields = ("parcel", "water_system", "street", "city", "state", "zip", "in_city")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["parcel"].required = self.fields["water_system"].required = True


class PapersForm(forms.Form):
    occupancy_proof = forms.CharField(
        label="Proof of ownership", max_length=200, required=False, help_text="Such as a deed."
    )
    signed = forms.BooleanField(label="The application is signed", required=False)

    def __init__(self, policy: Policy, today: date, **options: Any) -> None:
        super().__init__(**options)
        needed = policy.optional(PAPERS, today) or ()
        keep(self, occupancy_proof="occupancy" in needed, signed="signature" in needed)


class RequestForm(RecordForm):
    """What is asked for. Its instance says which kind of application this is."""

    class Meta(RecordForm.Meta):
        model = Connection
        fields = (
            "received_date",
            "schedule",
            "meter_size",
            "use",
            "dwellings",
            "former_dwellings",
            "unpaid_since",
            "extension",
            "extension_feet",
            "limiting_factor",
            "has_meter_box",
        )
        help_texts = {  # noqa: RUF012
            "meter_size": "In inches, such as 5/8, 1 or 1 1/2.",
            "unpaid_since": "The day its last service ended, or earlier if billed months were written off.",
            "extension": "One that other customers paid for.",
            "limiting_factor": "One besides demand and capacity, which are always checked.",
        }

    def __init__(self, policy: Policy, today: date, **options: Any) -> None:
        super().__init__(**options)
        connection = self.instance
        is_new, kind = connection.pk is None, connection.kind
        schedules = Schedule.objects.filter(commodity=Commodity.WATER, closed_to_new=False)
        schedules = schedules.exclude(metering=Metering.NONE)
        extensions = LineExtension.objects.all()
        if system := connection.water_system:
            schedules = schedules.filter(
                Q(water_system=system) | Q(available_in=system) | Q(water_system=None, available_in=None)
            )
            extensions = extensions.filter(water_system=system)
        self.fields["schedule"] = forms.ModelChoiceField(schedules, label="Rate schedule")
        if len(schedules) == 1:
            self.initial["schedule"] = schedules[0].pk
        self.fields["extension"].queryset = extensions  # type: ignore[attr-defined]
        by_use, has_extensions = policy.optional(terms.FACILITY_FEE, today), extensions.exists()
        keep(
            self,
            received_date=is_new and connection.service is None,
            schedule=is_new and (connection.service is None or kind == Kind.START_WATER),
            use=by_use,
            dwellings=by_use,
            former_dwellings=kind == Kind.LARGER,
            unpaid_since=kind == Kind.REACTIVATION,
            extension=has_extensions and kind == Kind.NEW,
            extension_feet=has_extensions and kind == Kind.NEW,
            limiting_factor=policy.optional(terms.DEMAND_PERCENT, today) is not None,
            has_meter_box=policy.optional(terms.METER_BOX_FEE, today),
        )


class CostForm(forms.Form):
    amount = DollarsField(least=ZERO.amount, required=False)
    basis = forms.CharField(max_length=120, required=False)

    def __init__(self, fee: Fee, entered: QuotedCost | None, **options: Any) -> None:
        initial = {"amount": entered.amount, "basis": entered.basis} if entered else {}
        super().__init__(prefix=fee.code, initial=initial, **options)
        self.fields["amount"].label = fee.name
        self.fields["basis"].label = "Its estimate, study or contract"

    def clean(self) -> None:
        if self.cleaned_data.get("amount") is not None and not self.cleaned_data.get("basis"):
            self.add_error("basis", "Say what the amount rests on. It is printed on the quote.")

    @property
    def cost(self) -> tuple[Money, str] | None:
        amount = self.cleaned_data["amount"]
        return None if amount is None else (amount, self.cleaned_data["basis"])
