from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from accounts.contracts import flag_ended_contracts
from accounts.desk import ACTIONS, FLAGS, SERVICE_ACTIONS, Action, Flag, Group, ServiceAction
from accounts.models.customers import Account
from accounts.models.services import Service
from accounts.relations import if_any
from core.figures import count
from core.menu import MENU, MenuItem, Section
from core.routines import DAILY_STEPS, DailyStep
from rates.models.schedules import CustomerClass

WORK_SHOWN = 2


@if_any("work_items")
def open_work(request: HttpRequest, account: Account) -> Iterator[Flag]:
    items = list(account.work_items.filter(done_at=None))
    for item in items[:WORK_SHOWN]:
        yield Flag(f"To do: {item.title}", "info", item.get_absolute_url())
    if rest := items[WORK_SHOWN:]:
        yield Flag(
            f"{count(len(rest), 'more thing')} to do",
            "info",
            f"{reverse('accounts:work')}?show=open&account={account.pk}",
        )


def is_metered(request: HttpRequest, service: Service) -> bool:
    return service.installation is not None


def may_have_contract(request: HttpRequest, service: Service) -> bool:
    return service.schedule.needs_contract or service.schedule.customer_class != CustomerClass.RESIDENTIAL


MENU.add(MenuItem(Section.DESK, "Work queue", "accounts:work"), order=10)
MENU.add(
    MenuItem(Section.BILLING, "Reads", "accounts:reads"),
    MenuItem(Section.BILLING, "Key reads", "accounts:key-reads"),
    MenuItem(Section.BILLING, "Meters", "accounts:meters"),
    order=60,
)
MENU.add(MenuItem(Section.RATES, "Contracts", "accounts:contracts"), order=80)
ACTIONS.add(
    Action(Group.CUSTOMER, "Name, phone and email", "accounts:customer-edit"),
    Action(Group.CUSTOMER, "Mailing address and bill delivery", "accounts:delivery-edit"),
    Action(Group.CUSTOMER, "Joint holders", "accounts:joint-holders"),
    order=30,
)
SERVICE_ACTIONS.add(
    ServiceAction("Reads and details", "accounts:service"),
    ServiceAction("Key a read", "accounts:read-add", is_metered),
    order=10,
)
SERVICE_ACTIONS.add(
    ServiceAction("Change the details", "accounts:service-edit"),
    ServiceAction("Change the schedule", "accounts:schedule-change"),
    ServiceAction("Change the premises", "accounts:premises-edit"),
    ServiceAction("Record a contract", "accounts:contract-add", may_have_contract),
    order=70,
)
FLAGS.add(open_work, order=90)
DAILY_STEPS.add(DailyStep("Ended contracts", flag_ended_contracts), order=90)
