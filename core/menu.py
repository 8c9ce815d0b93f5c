"""The side menu, and the links that pages offer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db.models import TextChoices
from django.http import HttpRequest
from django.urls import resolve, reverse

from core import clock
from core.duties import Duty, may
from core.hooks import Hook


class Section(TextChoices):
    DESK = "desk", "Desk"
    BILLING = "billing", "Billing"
    MONEY = "money", "Money"
    COLLECTIONS = "collections", "Collections"
    ASSISTANCE = "assistance", "Assistance"
    WATER = "water", "Water programs"
    RATES = "rates", "Rates"
    OFFICE = "office", "Office"


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    primary: bool = False


@dataclass(frozen=True)
class MenuItem:
    section: Section
    label: str
    url_name: str
    # For a page that only some utilities have.
    when: Callable[[HttpRequest], bool] = lambda request: True


MENU: Hook[MenuItem] = Hook()


def link(label: str, url_name: str, *args: object, primary: bool = False) -> Link:
    return Link(label, reverse(url_name, args=args), primary)


def may_open(request: HttpRequest, url: str) -> bool:
    return may(request.user, getattr(resolve(url.partition("?")[0]).func, "duty", Duty.VIEW))


def permitted(request: HttpRequest, links: Iterable[Link]) -> list[Link]:
    """Leave out the links whose pages would refuse this user."""
    return [each for each in links if may_open(request, each.url)]


def frame(request: HttpRequest) -> dict[str, Any]:
    """Context for the page frame. The values are callables, so that a fragment pays for none."""
    return {
        "menu": lambda: _menu(request),
        "today": clock.today,
        "rehearsal": bool(settings.METERBOOK_TODAY),
        "may": lambda: {duty.name.lower(): may(request.user, duty) for duty in Duty},
    }


def _menu(request: HttpRequest) -> list[dict[str, Any]]:
    sections = {
        section: permitted(
            request,
            (link(item.label, item.url_name) for item in MENU if item.section == section and item.when(request)),
        )
        for section in Section
    }
    urls = [each.url for links in sections.values() for each in links]
    here = max((url for url in urls if request.path.startswith(url) and url != "/"), key=len, default=request.path)
    return [
        {
            "label": section.label,
            "links": links,
            "here": here,
            "open": section == Section.DESK or any(each.url == here for each in links),
        }
        for section, links in sections.items()
        if links
    ]
