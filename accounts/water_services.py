"""Finding water services."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from accounts.models.services import Service
from rates.models.schedules import Commodity
from rates.models.utility import WaterSystem
from rates.policy import Setting, offered


def water_services(system: WaterSystem | None = None) -> QuerySet[Service]:
    """Past and present, on one system or on all. An address's own system outranks its schedule's."""
    services = Service.objects.filter(schedule__commodity=Commodity.WATER)
    if system:
        by_schedule = Q(premises__water_system=None, schedule__water_system=system)
        services = services.filter(Q(premises__water_system=system) | by_schedule)
    return services.select_related("account__customer", "premises__water_system", "schedule__water_system")


def water_with(program: Setting[Any]) -> Callable[[HttpRequest, Service], bool]:
    """A `suits` for the actions of a water program."""
    return lambda request, service: service.schedule.commodity == Commodity.WATER and offered(program)(request)
