"""The utility's terms for a connection. A utility has the rules whose settings are in its pack."""

from datetime import date
from decimal import Decimal
from typing import Any

from core.refusals import Refusal
from rates.policy import Policy, Setting, decimal, flag, whole, words
from rates.pricing.meter_sizes import BadMeterSize, meter_size

# The codes of fees that are charged at cost when a rule calls for them.
STUDY_FEE = "system-impact-study"
IMPACT_FEE = "system-impact"
CONTRACT_FEE = "connection-contract"
LOT_METER_FEE = "lot-meter"
LATE_COMER_FEE = "late-comer"


class BadConnection(Refusal):
    pass


def _size(text: str) -> str:
    try:
        return meter_size(text)
    except BadMeterSize as refusal:
        raise ValueError(str(refusal)) from None


def _tax_percent(text: str) -> Decimal:
    if (percent := decimal(text)) >= 100:
        raise ValueError("Enter a percentage under 100.")
    return percent


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError("Enter a date such as 2009-02-01.") from None


_A_FEE = "The code of a fee."
CONNECTION_FEE = Setting("connection_fee", "Fee for a new water connection", str, _A_FEE)
METER_BOX_FEE = Setting("meter_box_connection_fee", "Connection fee where the meter box is there already", str, _A_FEE)
INSPECTION_FEE = Setting("connection_inspection_fee", "Fee for inspecting a new connection", str, _A_FEE)
FACILITY_FEE = Setting("connection_facility_charge", "Facility charge for a new connection", str, _A_FEE)
EXTRAS = Setting("connection_extras", "Work that a connection's quote may add at cost", words, "The codes of fees.")
LARGEST_STANDARD = Setting("largest_standard_connection", "Largest connection that needs no contract", _size)
TAX_PERCENT = Setting(
    "contribution_tax_percent",
    "Income tax on contributions in aid of construction, percent",
    _tax_percent,
    "A contribution is grossed up by 1 / (1 − this rate) − 1.",
)
INSTALL_DAYS = Setting("connection_install_days", "Days from payment in which a connection is installed", whole)
CONNECT_MONTHS = Setting("connection_months", "Months from payment to connect, reserve or be refunded", whole)
REMINDER_DAYS = Setting("connection_reminder_days", "Days of warning before those months run out", whole)
DEMAND_PERCENT = Setting("impact_demand_percent", "Share of existing demand that needs a study, percent", decimal)
CAPACITY_PERCENT = Setting(
    "impact_capacity_percent", "Share of remaining capacity that needs a study, percent", decimal
)
OFFER_DAYS = Setting("connection_offer_days", "Days to pay for a connection that is offered from the queue", whole)
LATE_COMER_YEARS = Setting("late_comer_years", "Years for which a line extension earns rebates", whole)
LATE_COMER_SINCE = Setting("late_comer_since", "First day of completion that earns rebates", _day)
IDLE_SERVICE = Setting("idle_service", "The monthly water fee stays with an idle location", flag)
METER_ON_SALE = Setting("meter_on_sale", "The buyer of a non-metered lot pays for a meter", flag)
READY_TO_SERVE = Setting("ready_to_serve_schedule", "Schedule for a connection with no meter yet", str, "Its code.")
LETTER_MONTHS = Setting("availability_letter_months", "Months for which a water availability letter holds", whole)


def insist_on(setting: Setting[Any], program: str, policy: Policy, on: date) -> None:
    if not policy.optional(setting, on):
        raise BadConnection(f"This utility's policy has no {program}.")
