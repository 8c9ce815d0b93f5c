"""The parts that the pages for starting, stopping and transferring service are made of."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.forms import HolderField, PhoneField, QuantityField
from accounts.models.customers import Customer
from accounts.models.services import Premises, Service
from accounts.order_terms import INSPECTION_MONTHS, standing_disconnection
from billing.application_terms import OWNER_APPROVES, OWNER_ONLY_USES, PAPERS
from billing.models.moves import Application, RequestedService
from core.forms import DateField, DollarsField
from rates.models.schedules import Commodity, CustomerClass, Schedule
from rates.policy import Policy

MONTHS_IN_YEAR = 12


def keep(form: forms.BaseForm, **asked: object) -> None:
    """Drop the named fields whose condition is false."""
    form.fields = {name: field for name, field in form.fields.items() if asked.get(name, True)}


def offered_schedules() -> "forms.ModelChoiceField[Schedule]":
    return forms.ModelChoiceField(Schedule.objects.filter(vendor_billed=False, closed_to_new=False))


class PersonForm(forms.Form):
    name = forms.CharField(max_length=120, required=False)
    known = HolderField(label="Or an account that they have, or had", required=False)
    phone = PhoneField(required=False, max_length=30)
    email = forms.EmailField(required=False, max_length=254)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["name"]) == bool(self.cleaned_data["known"]):
            self.add_error("name", "Enter either a name or an account number.")

    @property
    def customer(self) -> Customer:
        """What is typed here is news. What is left blank changes nothing."""
        given = dict(self.cleaned_data)
        customer = given.pop("known") or Customer()
        for name, value in given.items():
            if value and name != "bill_by_email":
                setattr(customer, name, value)
        return customer


class ApplicantForm(PersonForm):
    tribal_exemption_date = DateField(label="Tribal tax exemption on file since", required=False)
    bill_by_email = forms.BooleanField(label="Send bills by email", required=False)
    is_business = forms.BooleanField(label="It is a business", required=False)

    def __init__(self, schedules: Sequence[Schedule], **options: Any) -> None:
        super().__init__(**options)
        keep(self, tribal_exemption_date=any(schedule.needs_tribal_exemption for schedule in schedules))


class OccupancyForm(forms.Form):
    start_date = DateField(label="Moving in on")
    occupancy = forms.ChoiceField(label="The applicant", choices=[("", "Choose one"), *Application.Occupancy.choices])
    use = forms.ChoiceField(label="The place is", choices=Application.Use)
    leave_off = forms.BooleanField(label="Leave the service off for now", required=False)
    mail_follows = forms.BooleanField(
        label="Send bills to the new address once it starts", required=False, initial=True
    )

    def __init__(self, premises: Premises, policy: Policy, today: date, *, transfer: bool, **options: Any) -> None:
        last = premises.applications.filter(status=Application.Status.STARTED, agreement=None).order_by("pk").last()
        super().__init__(initial={"start_date": today, "use": last and last.use}, **options)
        # Only where the base rate runs on is there a reason to hold a service that is off.
        idle = premises.services.filter(schedule__bills_while_off=True, disconnections__isnull=False)
        idle = idle.filter(disconnections__on_date=None)
        keep(self, use=policy.optional(OWNER_ONLY_USES, today), leave_off=idle.exists(), mail_follows=transfer)


class PapersForm(forms.Form):
    """Only what this utility asks, for these services."""

    occupancy_proof = forms.CharField(
        label="Proof of the right to occupy", max_length=200, required=False, help_text="Such as a deed or a lease."
    )
    owner_approval = forms.CharField(
        label="Owner's approval to turn it on", max_length=200, required=False, help_text="Who gave it, and when."
    )
    inspection = forms.CharField(
        label="State inspection approval", max_length=80, required=False, help_text="The permit's number."
    )
    contract_approval = forms.CharField(
        label="Board's approval of the contract", max_length=200, required=False, help_text="Its date or resolution."
    )
    deposit_waiver = forms.CharField(
        label="Why a commercial deposit is waived",
        max_length=200,
        required=False,
        help_text="Only if the business has other accounts in good standing.",
    )
    signed = forms.BooleanField(label="The application is signed", required=False)

    def __init__(self, requests: Sequence[RequestedService], policy: Policy, today: date, **options: Any) -> None:
        super().__init__(**options)
        formers = [request.former for request in requests if request.former]
        electric = [request.former for request in requests if request.schedule.commodity == Commodity.ELECTRIC]
        inspected = any(former is None or standing_disconnection(former) for former in electric)
        keep(
            self,
            owner_approval=policy.enabled(OWNER_APPROVES, today) and any(map(standing_disconnection, formers)),
            inspection=inspected and policy.optional(INSPECTION_MONTHS, today),
            contract_approval=any(request.schedule.needs_contract for request in requests),
            deposit_waiver=any(each.schedule.customer_class == CustomerClass.COMMERCIAL for each in requests),
            signed="signature" in (policy.optional(PAPERS, today) or ()),
        )


class TakeOverForm(forms.Form):
    wanted = forms.BooleanField(required=False, initial=True)
    schedule = offered_schedules()

    def __init__(self, former: Service, **options: Any) -> None:
        super().__init__(**options)
        was = former.schedule
        self.fields["wanted"].label = f"Take over {was.name}"
        alike = Schedule.objects.filter(commodity=was.commodity, unit=was.unit, vendor_billed=False)
        alike = alike.filter(metering=was.metering, water_system=was.water_system_id)
        self.fields["schedule"] = forms.ModelChoiceField(alike, initial=was, empty_label=None)


class MonthsField(forms.CharField):
    """One month's figure, or up to a year's with spaces between."""

    def clean(self, value: Any) -> list[Decimal]:
        figures = [QuantityField().clean(word.rstrip(",")) for word in super().clean(value).split()]
        if len(figures) > MONTHS_IN_YEAR:
            raise forms.ValidationError("Enter twelve months at most.")
        return figures


class LoadForm(forms.Form):
    expected_usage = MonthsField(
        label="Usage expected in a month",
        required=False,
        help_text="One figure, or each month's with spaces between. Blank goes by the address's history.",
    )
    expected_kw = QuantityField(label="Greatest demand expected, kW", required=False)

    def __init__(self, schedule: Schedule, **options: Any) -> None:
        super().__init__(**options)
        keep(self, expected_kw=schedule.commodity == Commodity.ELECTRIC)
        for field in self.fields.values():
            field.required = schedule.customer_class == CustomerClass.INDUSTRIAL


class DepositAmountForm(forms.Form):
    deposit = DollarsField(required=False, help_text="Blank for none. It falls due with the first bill.")


class StopForm(forms.Form):
    date = DateField(label="Moving out on")
    turn_off = forms.BooleanField(label="Turn it off, unless someone takes it over", required=False, initial=True)
    tenant_stays = forms.BooleanField(label="The customer's tenant goes on living there", required=False)


class ServiceTickForm(forms.Form):
    wanted = forms.BooleanField(required=False, initial=True)

    def __init__(self, service: Service, **options: Any) -> None:
        super().__init__(**options)
        self.fields["wanted"].label = f"Stop {service}"
