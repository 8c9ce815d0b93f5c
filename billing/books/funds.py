"""The funds: electric, and each water system."""

from accounts.models.customers import Account
from accounts.models.services import Service
from rates.models.schedules import Commodity, Schedule
from rates.models.utility import WaterSystem

# What belongs to no one service, such as a drawer's shortage or a donation.
GENERAL = "general"


def fund_names() -> dict[str, str]:
    """Every fund that a service can belong to, and the general one, by key."""
    commodities = set(Schedule.objects.filter(water_system=None).values_list("commodity", flat=True))
    own = {each.value: each.label for each in Commodity if each in commodities and each != Commodity.LIGHTING}
    return {**own, **dict(WaterSystem.objects.values_list("code", "name")), GENERAL: "General"}


def fund_choices(account: Account) -> list[tuple[str, str]]:
    """For a form about an account: its own funds, after a blank that shares among them."""
    names = fund_names()
    services = Service.objects.filter(account=account).select_related(
        "schedule__water_system", "premises__water_system"
    )
    funds = dict.fromkeys(service.fund for service in services) or names
    return [("", "As the account is billed"), *((fund, names.get(fund, fund)) for fund in funds)]
