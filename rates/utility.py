"""The utility's name and addresses, as pages and documents print them."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.http import HttpRequest

from core import clock
from rates.models.utility import Utility
from rates.policy import MissingFigure, Policy, Setting, policy_for

NAME = Setting("utility_name", "Utility's name", str)
ADDRESS = Setting("utility_address", "Utility's mailing address", str, "One line of the address to a line.")
PHONE = Setting("utility_phone", "Customer service phone", str)
EMAIL = Setting("utility_email", "Customer service email", str)
WEBSITE = Setting("utility_website", "Website", str)


@dataclass(frozen=True)
class Letterhead:
    name: str
    address: list[str]
    phone: str
    email: str
    website: str


def letterhead(policy: Policy, on: date) -> Letterhead:
    return Letterhead(
        name=policy.get(NAME, on),
        address=policy.get(ADDRESS, on).splitlines(),
        phone=policy.get(PHONE, on),
        email=policy.optional(EMAIL, on) or "",
        website=policy.optional(WEBSITE, on) or "",
    )


def is_demo() -> bool:
    return Utility.objects.filter(is_demo=True).exists()


def letterhead_context(request: HttpRequest) -> dict[str, Any]:
    def utility_name() -> str:
        try:
            return policy_for(request).get(NAME, clock.today())
        except MissingFigure:
            return ""

    return {"utility_name": utility_name}
