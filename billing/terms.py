"""The policy settings behind billing, and the due date that they give."""

from datetime import date, timedelta

from core.periods import add_months
from rates.policy import Policy, Setting, decimal, flag, money, whole, wholes

DUE_DAYS = Setting("due_days", "Days to pay a bill", whole)
DUE_DAYS_OUT_OF_STATE = Setting("due_days_out_of_state", "Days to pay a bill mailed from outside the state", whole)
MAILED_OUT_OF_STATE = Setting("mailed_out_of_state", "Bills are mailed from outside the state", flag)
DUE_DAY_OF_MONTH = Setting(
    "due_day_of_month",
    "Day of the month on which regular bills are due",
    whole,
    "The first such day that leaves the full days to pay.",
)
SPECIAL_TERMS = Setting("special_terms", "A customer may agree to shorter periods of payment and notice", flag)

ROLLOVER_PERCENT = Setting(
    "rollover_percent",
    "Largest rollover, as a percent of the register",
    decimal,
    "A read below the last one is held for review if a rollover would mean this much use or more.",
)
HIGH_BILL_TIMES = Setting("high_bill_times", "Hold a bill that is this many times the account's average", decimal)
HIGH_BILL_MARGIN = Setting("high_bill_margin", "Hold a bill only if it is this far above the average", money)
LONGEST_CATCH_UP = Setting("longest_catch_up_months", "Most months that one bill may cover without review", whole)
UNREAD_WATER_MONTHS = Setting(
    "unread_water_months",
    "Months in which unread water is billed the base rate only",
    wholes,
    "Month numbers with commas between, or none. In other months it is estimated.",
)
ESTIMATES_IN_A_ROW = Setting("estimates_in_a_row", "Estimates in a row that raise a work item", whole)
NET_METERING = Setting("net_metering", "Net metering is offered", flag)
BANK_EXPIRY_MONTH = Setting("bank_expiry_month", "Month at whose end banked kWh expire", whole)


def due_date(policy: Policy, billed: date, *, regular: bool) -> date:
    days = DUE_DAYS_OUT_OF_STATE if policy.enabled(MAILED_OUT_OF_STATE, billed) else DUE_DAYS
    earliest = billed + timedelta(days=policy.get(days, billed))
    day = policy.optional(DUE_DAY_OF_MONTH, billed) if regular else None
    if not day:
        return earliest
    # January has every day, and `add_months` shortens it for the months that do not.
    january = date(earliest.year, 1, min(day, 31))
    due = add_months(january, earliest.month - 1)
    return due if due >= earliest else add_months(january, earliest.month)
