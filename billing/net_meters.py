"""Starting net metering. The bank itself is worked out with each bill, in `billing.drafting.net_metering`."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.locking import lock
from accounts.meter_exchange import meter_at
from accounts.models.services import Service
from billing.terms import NET_METERING
from core.refusals import Refusal
from rates.models.schedules import Commodity
from rates.policy import Policy


class NetMeteringRefused(Refusal):
    pass


@transaction.atomic
def start_net_metering(service: Service, received: Decimal, today: date) -> None:
    """`received` is where the received register stood when generation began."""
    lock(service.account)
    installed = meter_at(service)
    if not Policy().enabled(NET_METERING, today):
        raise NetMeteringRefused("This utility does not offer net metering.")
    if service.schedule.commodity != Commodity.ELECTRIC or installed is None:
        raise NetMeteringRefused("Net metering needs a metered electric service.")
    if service.opted_out:
        raise NetMeteringRefused("A service that has opted out of an advanced meter cannot be net-metered.")
    if installed.initial_received is not None:
        raise NetMeteringRefused("This service is already net-metered.")
    installed.initial_received = received
    installed.save()


def banked(service: Service) -> Decimal:
    """The kWh in the bank after the last bill."""
    return service.billed.standing().order_by("-sequence").values_list("bank", flat=True).first() or Decimal(0)
