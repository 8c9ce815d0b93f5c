"""Gathers what the account page shows, in a number of queries that does not grow with the account."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string

from accounts.desk import ACTIONS, FLAGS, PANELS, Flag, Group, service_actions
from accounts.models.customers import Account, JointHolder
from accounts.models.meters import Installation
from accounts.models.services import Disconnection, Service
from accounts.reads import with_last_read
from billing.aging import Standing, age
from billing.balances import shown_standing
from billing.models.ledger import LedgerEntry
from billing.models.payments import Payment
from billing.usage import MonthUsage, monthly_usage
from core.charts import Bar, bar_chart
from core.menu import Link, link, may_open

MOST_BUTTONS = 3
MOST_OTHER_ACCOUNTS = 8
_TONES = ("danger", "warning", "info")


@dataclass(frozen=True)
class ServiceCard:
    service: Service
    off: Disconnection | None
    chart: str
    actions: Sequence[Link]


def accounts_for_page() -> QuerySet[Account]:
    """What is fetched here is free for the topics' flags and panels to use."""
    installations = with_last_read(Installation.objects.select_related("meter"))
    return Account.objects.select_related("customer").prefetch_related(
        Prefetch("joint_holders", JointHolder.objects.select_related("customer")),
        Prefetch("services", Service.objects.select_related("schedule", "premises")),
        Prefetch("services__installations", installations),
        "services__disconnections",
    )


def action_bar(request: HttpRequest, account: Account) -> tuple[list[Link], list[tuple[str, list[Link]]]]:
    """A few buttons, and a menu for each group of the rest."""
    buttons: list[Link] = []
    menus: dict[Group, list[Link]] = {group: [] for group in Group}
    for action in ACTIONS:
        offer = link(action.label, action.url_name, account.pk)
        if may_open(request, offer.url) and action.when(request) and action.suits(request, account):
            if action.prominent and len(buttons) < MOST_BUTTONS:
                buttons.append(replace(offer, primary=not buttons))
            else:
                menus[action.group].append(offer)
    return buttons, [(str(group.label), links) for group, links in menus.items() if links]


def ranked(request: HttpRequest, flags: Sequence[Flag]) -> list[Flag]:
    """The gravest first, and none linked to a page that would refuse this user."""
    shown = (flag if not flag.url or may_open(request, flag.url) else replace(flag, url="") for flag in flags)
    return sorted(shown, key=lambda flag: _TONES.index(flag.tone))


def flags(request: HttpRequest, account: Account) -> list[Flag]:
    return ranked(request, [flag for source in FLAGS for flag in source(request, account) or ()])


def panels(request: HttpRequest, account: Account) -> list[str]:
    found = (source(request, account) for source in PANELS)
    return [render_to_string(each.template, {"account": account, **each.context}, request) for each in found if each]


def service_cards(request: HttpRequest, account: Account, through: date) -> list[ServiceCard]:
    """Those in service first, each with its usage up to a day."""
    services = sorted(account.services.all(), key=lambda service: bool(service.end_date))
    usage = monthly_usage((service.pk for service in services), through)
    return [
        ServiceCard(
            service,
            next((each for each in service.disconnections.all() if not each.on_date), None),
            _chart(service, usage[service.pk]),
            service_actions(request, service),
        )
        for service in services
    ]


def _chart(service: Service, months: Sequence[MonthUsage]) -> str:
    if all(each.usage is None for each in months):
        return ""
    bars = [Bar(f"{each.month:%b}", each.usage, each.estimated) for each in months]
    return bar_chart(bars, title=f"Usage of {service}", unit=service.schedule.unit, width=600, height=140)


def standing_on(account: Account, today: date) -> Standing:
    whole = shown_standing(account, today)
    so_far = [each for each in whole.postings if each.date <= today]
    return whole if len(so_far) == len(whole.postings) else age(so_far, whole.bills, today)


def last_payment(account: Account, today: date) -> Payment | None:
    """The latest that was not returned or moved."""
    undone = LedgerEntry.objects.filter(reverses=OuterRef("entry"))
    return account.payments.filter(~Exists(undone), date__lte=today).order_by("date", "id").last()


def other_accounts(account: Account) -> QuerySet[Account]:
    return Account.objects.filter(customer=account.customer_id).exclude(pk=account.pk)[:MOST_OTHER_ACCOUNTS]
