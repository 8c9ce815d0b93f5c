from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpRequest

from accounts.desk import EVENTS, FLAGS, SERVICE_ACTIONS, Event, Flag, ServiceAction
from accounts.models.customers import Account
from accounts.models.services import Service
from accounts.orders import AFTER_COMPLETION, BARS
from accounts.relations import if_any
from accounts.water_services import water_with
from billing.connections import ordering, terms
from billing.connections.applying import kind_for, meter_sold_lots
from billing.connections.deadlines import advance_connections
from billing.connections.idle import unpaid_idle_fees
from billing.connections.invoicing import follow_invoice, follow_voiding
from billing.connections.late_comers import rebates_within_limits
from billing.connections.ready_to_serve import needs_new_connection
from billing.invoices import PAID, UNPAID_AGAIN
from billing.ledger import AFTER_POSTING
from billing.models.connections import OPEN, Kind
from billing.models.unserved_lots import TitleNotice
from billing.move_hooks import AFTER_MOVE_IN, APPLICATION_CONDITIONS
from core import clock
from core.menu import MENU, MenuItem, Section, link
from core.routines import DAILY_STEPS, PROOFS, DailyStep, Proof
from rates.policy import Setting, offered, policy_for

_can_idle = water_with(terms.IDLE_SERVICE)


@if_any("connections")
def connection_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    for connection in account.connections.filter(stage__in=OPEN).select_related("premises"):
        text = f"{connection}: {connection.get_stage_display().lower()}."
        yield Flag(text, "warning", connection.get_absolute_url())


def title_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    if water := {each.premises_id: each for each in account.services.all() if _can_idle(request, each)}:
        for notice in TitleNotice.objects.filter(premises__in=water, released_date=None):
            yield Flag("Notice on the title", url=link("", "billing:idle-location", water[notice.premises_id].pk).url)


@if_any("connections")
def connection_events(account: Account) -> Iterator[Event]:
    for each in account.connections.exclude(closed_date=None).select_related("premises"):
        text = f"{each}: {each.get_stage_display().lower()}"
        yield Event(each.closed_date or each.received_date, text, each.get_absolute_url())


def _may_apply(kind: Kind) -> Callable[[HttpRequest, Service], bool]:
    return lambda request, service: kind_for(service, policy_for(request), clock.today()) == kind


def _menu_item(label: str, url_name: str, program: Setting[Any]) -> MenuItem:
    return MenuItem(Section.WATER, label, url_name, offered(program))


MENU.add(
    _menu_item("New connections", "billing:connections", terms.CONNECTION_FEE),
    _menu_item("System capacity", "billing:system-capacities", terms.OFFER_DAYS),
    _menu_item("Late-comer rebates", "billing:line-extensions", terms.LATE_COMER_YEARS),
    _menu_item("Idle service", "billing:idle-service", terms.IDLE_SERVICE),
    _menu_item("Availability letters", "billing:availability-letters", terms.LETTER_MONTHS),
    order=10,
)
SERVICE_ACTIONS.add(
    ServiceAction("Apply for a larger meter", "billing:apply-at-service", _may_apply(Kind.LARGER)),
    ServiceAction("Apply to connect this lot", "billing:apply-at-service", _may_apply(Kind.NEW)),
    ServiceAction("Start water", "billing:apply-at-service", _may_apply(Kind.START_WATER)),
    ServiceAction("End the ready-to-serve charge", "billing:end-ready-to-serve", _may_apply(Kind.START_WATER)),
    ServiceAction("Idle fees and title notice", "billing:idle-location", _can_idle),
    order=70,
)
FLAGS.add(connection_flags, title_flags)
EVENTS.add(connection_events)
PAID.add(follow_invoice)
UNPAID_AGAIN.add(follow_invoice)
AFTER_POSTING.add(follow_voiding)
BARS.add(ordering.bar_order)
AFTER_COMPLETION.add(ordering.follow_order, order=5)
APPLICATION_CONDITIONS.add(ordering.hold_service, unpaid_idle_fees, needs_new_connection)
AFTER_MOVE_IN.add(meter_sold_lots, ordering.follow_start, order=90)
# Ahead of collections, so that an invoice which lapses today draws no reminder or late fee.
DAILY_STEPS.add(DailyStep("New connections", lambda day, today: advance_connections(today)), order=12)
PROOFS.add(Proof("No late-comer rebate is more than its applicant paid", rebates_within_limits))
