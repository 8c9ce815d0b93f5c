"""The side menu, and the links that pages offer."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import TextChoices
from django.http import HttpRequest
from django.urls import resolve, reverse

from core import clock
from core.duties import Duty, may
from core.hooks import Hook

_ID = re.compile(r"(?<=/)\d+(?=/)")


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

    @cached_property
    def link(self) -> Link:
        return link(self.label, self.url_name)


MENU: Hook[MenuItem] = Hook()


def link(label: str, url_name: str, *args: object, primary: bool = False) -> Link:
    return Link(label, reverse(url_name, args=args), primary)


def may_open(request: HttpRequest, url: str) -> bool:
    return _duties(request)[_duty_at(_ID.sub("1", urlsplit(url).path))]


def _duties(request: HttpRequest) -> dict[Duty, bool]:
    if "_duties" not in vars(request):
        vars(request)["_duties"] = {duty: may(request.user, duty) for duty in Duty}
    return vars(request)["_duties"]


@lru_cache(maxsize=2000)
def _duty_at(path: str) -> Duty:
    """A page has a hundred links to check, and their duties do not depend on the ids in them."""
    found = resolve(path)
    if duty_for := getattr(found.func, "duty_for", None):
        duty: Duty = duty_for(**found.kwargs)
        return duty
    return getattr(found.func, "duty", Duty.VIEW)


def permitted(request: HttpRequest, links: Iterable[Link]) -> list[Link]:
    """Leave out the links whose pages would refuse this user."""
    return [each for each in links if may_open(request, each.url)]


def frame(request: HttpRequest) -> dict[str, Any]:
    """Context for the page frame. The values are callables, so that a fragment pays for none."""
    return {
        "menu": lambda: _menu(request),
        "today": clock.today,
        "rehearsal": bool(settings.METERBOOK_TODAY),
        "may": lambda: {duty.name.lower(): held for duty, held in _duties(request).items()},
    }


def _menu(request: HttpRequest) -> list[dict[str, Any]]:
    sections: dict[Section, list[Link]] = {section: [] for section in Section}
    for item in MENU:
        if may_open(request, item.link.url) and item.when(request):
            sections[item.section].append(item.link)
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
