from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import EVENTS, FLAGS, HOME_FLAGS, SERVICE_ACTIONS, Event, Flag, ServiceAction
from accounts.meter_exchange import question_new_multipliers
from accounts.models.customers import Account
from accounts.models.orders import TURNS_OFF, ServiceOrder
from accounts.models.services import Service
from accounts.relations import if_any
from core import clock
from core.duties import Duty, may
from core.figures import count, short_date
from core.menu import MENU, MenuItem, Section
from core.routines import DAILY_STEPS, DailyStep


@if_any("orders")
def pending_orders(request: HttpRequest, account: Account) -> Iterator[Flag]:
    for order in account.orders.pending():
        text = f"{order.get_kind_display()} ordered for {short_date(order.scheduled_date)}"
        yield Flag(text, "warning" if order.kind in TURNS_OFF else "info", order.get_absolute_url())


@if_any("orders")
def closed_orders(account: Account) -> Iterator[Event]:
    for order in account.orders.all():
        if order.closed_date:
            text = f"{order.get_kind_display()} {order.status}{': ' if order.outcome else ''}{order.outcome}"
            yield Event(order.closed_date, text, order.get_absolute_url(), by=order.crew)


def late_orders(request: HttpRequest) -> Iterator[Flag]:
    if late := ServiceOrder.objects.pending().filter(scheduled_date__lt=clock.today()).count():
        yield Flag(f"{count(late, 'service order')} overdue", "info", reverse("accounts:orders"))


def only_bills(request: HttpRequest, service: Service) -> bool:
    return service.installation is not None and not may(request.user, Duty.SERVE)


MENU.add(MenuItem(Section.DESK, "Service orders", "accounts:orders"), order=40)
SERVICE_ACTIONS.add(
    ServiceAction("Order work", "accounts:order-work"),
    ServiceAction("Order a re-read or a test", "accounts:order-meter-work", only_bills),
    order=20,
)
FLAGS.add(pending_orders)
EVENTS.add(closed_orders)
HOME_FLAGS.add(late_orders)
DAILY_STEPS.add(DailyStep("Multipliers in doubt", lambda day, today: question_new_multipliers(today)))
