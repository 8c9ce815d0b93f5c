"""Gathers what the account page shows, in a number of queries that does not grow with the account."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Exists, OuterRef, Prefetch, QuerySet, Subquery
from django.http import HttpRequest
from django.template.loader import render_to_string

from accounts.desk import ACTIONS, FLAGS, PANELS, SERVICE_ACTIONS, Flag, Group
from accounts.models.customers import Account, JointHolder
from accounts.models.meters import Installation, Read
from accounts.models.services import Disconnection, Service
from billing.models.ledger import LedgerEntry
from billing.models.payments import Payment
from core.menu import Link, link, may_open, permitted

MOST_BUTTONS = 3
_TONES = ("danger", "warning", "info")


@dataclass(frozen=True)
class ServiceCard:
    service: Service
    installation: Installation | None
    last_read: Read | None
    off: Disconnection | None
    actions: Sequence[Link]


def accounts_for_page() -> QuerySet[Account]:
    """What is fetched here is free for the topics' flags and panels to use."""
    latest = Read.objects.standing().filter(meter=OuterRef("meter"), date__gt=OuterRef("installed_date"))
    installations = Installation.objects.select_related("meter").annotate(
        last_read_id=Subquery(latest.order_by("-date").values("pk")[:1])
    )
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
    return ranked(request, [flag for source in FLAGS for flag in source(request, account)])


def panels(request: HttpRequest, account: Account) -> list[str]:
    found = (source(request, account) for source in PANELS)
    return [render_to_string(each.template, {"account": account, **each.context}, request) for each in found if each]


def service_cards(request: HttpRequest, account: Account) -> list[ServiceCard]:
    """Those in service first."""
    services = sorted(account.services.all(), key=lambda service: bool(service.end_date))
    installed = {service: service.installation for service in services}
    read_ids = {service: getattr(each, "last_read_id", None) for service, each in installed.items()}
    reads = Read.objects.in_bulk([pk for pk in read_ids.values() if pk])
    return [
        ServiceCard(
            service,
            installed[service],
            reads.get(read_ids[service]),
            next((each for each in service.disconnections.all() if not each.on_date), None),
            service_actions(request, service),
        )
        for service in services
    ]


def service_actions(request: HttpRequest, service: Service) -> list[Link]:
    suited = (action for action in SERVICE_ACTIONS if action.suits(request, service))
    return permitted(request, (link(action.label, action.url_name, service.pk) for action in suited))


def last_payment(account: Account, today: date) -> Payment | None:
    """The latest that was not returned or moved."""
    undone = LedgerEntry.objects.filter(reverses=OuterRef("entry"))
    return account.payments.filter(~Exists(undone), date__lte=today).order_by("date", "id").last()
