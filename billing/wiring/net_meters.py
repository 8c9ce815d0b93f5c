from django.http import HttpRequest

from accounts.desk import FLAGS, SERVICE_ACTIONS, Flag, ServiceAction
from accounts.models.customers import Account
from accounts.models.services import Service
from billing.net_meters import banked
from billing.terms import NET_METERING
from core.figures import number
from rates.models.schedules import Commodity
from rates.policy import offered


def _is_net_metered(service: Service) -> bool:
    return bool(service.installation and service.installation.initial_received is not None)


def bank_flags(request: HttpRequest, account: Account) -> list[Flag]:
    net_metered = filter(_is_net_metered, account.services.all())
    return [Flag(f"Net metering: {number(banked(service))} kWh banked") for service in net_metered]


def could_start(request: HttpRequest, service: Service) -> bool:
    is_metered_electric = service.schedule.commodity == Commodity.ELECTRIC and service.installation is not None
    return is_metered_electric and not _is_net_metered(service) and offered(NET_METERING)(request)


FLAGS.add(bank_flags)
SERVICE_ACTIONS.add(ServiceAction("Start net metering", "billing:start-net-metering", suits=could_start), order=80)
