from collections.abc import Iterator

from django.http import HttpRequest

from accounts.cross_connection.deadlines import advance_deadlines
from accounts.cross_connection.terms import CROSS_CONNECTION_CONTROL, VALVE_ORDERS
from accounts.desk import FLAGS, SERVICE_ACTIONS, Flag, ServiceAction
from accounts.models.cross_connection import Requirement
from accounts.models.customers import Account
from accounts.water_services import water_with
from core import clock
from core.menu import MENU, MenuItem, Section
from core.routines import DAILY_STEPS, DailyStep
from rates.policy import offered

_controls, _orders_valves = offered(CROSS_CONNECTION_CONTROL), offered(VALVE_ORDERS)


def _has_deadlines(request: HttpRequest) -> bool:
    return _controls(request) or _orders_valves(request)


def requirement_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    for each in Requirement.objects.open().filter(service__account=account) if _has_deadlines(request) else ():
        if each.due_date < clock.today():
            yield Flag(f"Overdue: {each}.", "warning", each.get_absolute_url())
        else:
            yield Flag(each.get_kind_display(), "info", each.get_absolute_url())


FLAGS.add(requirement_flags)
# Ahead of collections, which follows up the notices that this gives.
DAILY_STEPS.add(
    DailyStep("Backflow and valve deadlines", lambda day, today: advance_deadlines(today) if day == today else 0),
    order=60,
)
MENU.add(
    MenuItem(Section.WATER, "Backflow and valves", "accounts:requirements", _has_deadlines),
    MenuItem(Section.WATER, "Surveys to send", "accounts:surveys-due", _controls),
    MenuItem(Section.WATER, "High-hazard premises", "accounts:high-hazards", _controls),
    MenuItem(Section.WATER, "Backflow assemblies", "accounts:assemblies", _controls),
    MenuItem(Section.WATER, "Backflow testers", "accounts:testers", _controls),
    order=70,
)
SERVICE_ACTIONS.add(
    ServiceAction("Cross-connection control", "accounts:cross-connections", water_with(CROSS_CONNECTION_CONTROL)),
    ServiceAction("Order check and relief valves", "accounts:order-valves", water_with(VALVE_ORDERS)),
    order=72,
)
