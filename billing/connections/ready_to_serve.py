"""Ending a ready-to-serve charge. Starting water on such a lot is an application of its own kind."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction

from accounts.locking import lock
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.orders import OrderKind
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.order_terms import Workdays, start_of
from accounts.orders import order_for, place_order
from accounts.work import finish_work
from billing.balances import standing
from billing.connections.ending import end_connection
from billing.connections.terms import READY_TO_SERVE, BadConnection
from billing.models.connections import OPEN
from billing.models.moves import Application
from billing.models.unserved_lots import Discontinuance
from billing.stopping import Stop, stop_service
from core.figures import long_date
from rates.policy import Policy

Ground = Discontinuance.Ground


def _is_ready_to_serve(service: Service, policy: Policy, on: date) -> bool:
    return service.end_date is None and service.schedule.code == policy.optional(READY_TO_SERVE, on)


@transaction.atomic
def discontinue(ending: Discontinuance, today: date, *, remove_line: bool) -> None:
    service, account = ending.service, ending.service.account
    lock(account)
    service.refresh_from_db()
    if not _is_ready_to_serve(service, Policy(), today):
        raise BadConnection(f"{service} is not paying a ready-to-serve charge.")
    if ending.ground == Ground.REQUEST and not ending.request:
        raise BadConnection("The customer's request must be in writing. Say what is on file.", field="request")
    if ending.ground == Ground.NONPAYMENT and not standing(account, today).past_due:
        raise BadConnection("Nothing is past due on this account.", field="ground")
    ending.date = today
    ending.save()
    key, outcome = f"discontinuance:{ending.pk}", "The ready-to-serve charge was ended."
    for connection in service.connections.filter(stage__in=OPEN):
        end_connection(connection, outcome, today)
    stop_service(account, Stop(key, today, {service: None}, turn_off=False), today)
    # The lot was not sold, so there is no new owner to find.
    sought = WorkItem.objects.filter(key__startswith=f"new-owner:{service.pk}:")
    finish_work(sought.values_list("key", flat=True), outcome)
    if remove_line:
        day, work = Workdays.load(OrderKind.OTHER, today).first(), "Remove the service line and its connection."
        place_order(order_for(service, OrderKind.OTHER, day, key=key, instructions=work), start_of(today))
    template, title = "documents/connections/discontinued.html", "Your ready-to-serve charge has ended"
    channel = preferred_channel(account)
    send_letter(account, template, {"ending": ending}, kind="letter", title=title, on=today, key=key, channel=channel)


def needs_new_connection(application: Application, today: date) -> Iterator[str]:
    for ending in Discontinuance.objects.filter(service__requests__application=application):
        yield (
            f"This lot gave up its connection on {long_date(ending.date)}. Withdraw this application, and take one "
            "for a new connection."
        )
