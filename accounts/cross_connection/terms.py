"""The settings of cross-connection control and valve orders."""

from datetime import date, timedelta

from core.refusals import Refusal
from rates.policy import Policy, Setting, flag, whole


class BadRequirement(Refusal):
    pass


CROSS_CONNECTION_CONTROL = Setting("cross_connection_control", "There is a cross-connection control program", flag)
SURVEY_AT_APPLICATION = Setting("survey_at_application", "Water service waits for a cross-connection survey", flag)
SURVEY_YEARS = Setting("survey_years", "Years between cross-connection surveys", whole)
SURVEY_DAYS = Setting("survey_days", "Days to return a cross-connection survey", whole)
INSPECTION_YEARS = Setting("hazard_inspection_years", "Years between inspections of high-hazard premises", whole)
INSTALL_DAYS = Setting("backflow_install_days", "Days to install a backflow assembly", whole)
REPORT_DAYS = Setting("backflow_report_days", "Days after its anniversary for an assembly's test report", whole)
LEAD_DAYS = Setting(
    "backflow_lead_days",
    "Days ahead that a backflow test or an inspection is called for",
    whole,
    "A test that is earlier than this does not count toward the anniversary.",
)
VALVE_ORDERS = Setting("valve_orders", "Check and relief valves may be ordered", flag)
VALVE_DAYS = Setting("valve_order_days", "Days to install the valves that were ordered", whole)


def days(setting: Setting[int], policy: Policy, today: date) -> timedelta:
    return timedelta(policy.get(setting, today))


def insist_on_program(policy: Policy, today: date, program: Setting[bool] = CROSS_CONNECTION_CONTROL) -> None:
    if not policy.enabled(program, today):
        raise BadRequirement("This utility's policy has no such program.")


def insist_on_past(day: date, today: date, field: str) -> None:
    if day > today:
        raise BadRequirement("That day is in the future.", field=field)
