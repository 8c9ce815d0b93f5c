"""What topics add to the account page and the home page, which the `office` app draws.

Each source is called once for a page, and makes a fixed number of queries.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from django.db.models import TextChoices
from django.http import HttpRequest

from accounts.models.customers import Account
from accounts.models.services import Service
from core.hooks import Hook
from core.menu import Link, link, permitted
from core.money import Money


class Group(TextChoices):
    MONEY = "money", "Money"
    SERVICE = "service", "Service"
    CUSTOMER = "customer", "Customer"
    COLLECTIONS = "collections", "Collections"
    PROGRAMS = "programs", "Programs"


@dataclass(frozen=True)
class Action:
    """A page that takes the account's id. It is offered to those whose duties let them open it."""

    group: Group
    label: str
    url_name: str
    when: Callable[[HttpRequest], bool] = lambda request: True
    # Whether it stands as a button of its own, rather than in its group's menu.
    prominent: bool = False
    # For an action that suits only some accounts, such as open ones.
    suits: Callable[[HttpRequest, Account], bool] = lambda request, account: True


@dataclass(frozen=True)
class ServiceAction:
    """A page that takes a service's id. `suits` may use its schedule, premises and installations without a query."""

    label: str
    url_name: str
    suits: Callable[[HttpRequest, Service], bool] = lambda request, service: True


@dataclass(frozen=True)
class Flag:
    """Something that staff should know before they answer: a hold, a notice, a plan."""

    text: str
    tone: Literal["danger", "warning", "info"] = "info"
    url: str = ""


@dataclass(frozen=True)
class Panel:
    """Its template is given `account` too, and draws a `<section class="panel">` that starts with an `<h2>`."""

    template: str
    context: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Event:
    """A line of the timeline. Bills and ledger entries are there already."""

    date: date
    text: str
    url: str = ""
    amount: Money | None = None
    by: str = ""


ACTIONS: Hook[Action] = Hook()
SERVICE_ACTIONS: Hook[ServiceAction] = Hook()
FLAGS: Hook[Callable[[HttpRequest, Account], Iterable[Flag] | None]] = Hook()
PANELS: Hook[Callable[[HttpRequest, Account], Panel | None]] = Hook()
EVENTS: Hook[Callable[[Account], Iterable[Event] | None]] = Hook()
HOME_FLAGS: Hook[Callable[[HttpRequest], Iterable[Flag]]] = Hook()


def back_to(account: Account) -> Link:
    return link(str(account), "office:account", account.pk)


def back_to_service(service: Service) -> Link:
    return Link(str(service), service.get_absolute_url())


def service_actions(request: HttpRequest, service: Service) -> list[Link]:
    suited = (action for action in SERVICE_ACTIONS if action.suits(request, service))
    return permitted(request, (link(action.label, action.url_name, service.pk) for action in suited))
