from decimal import Decimal

from accounts.meter_exchange import meter_at
from accounts.models.meters import Read
from billing.net_meters import start_net_metering
from billing.prepay.enrollment import join
from billing.prepay.terms import PREPAY
from billing.terms import NET_METERING
from core.money import usd
from core.periods import DAY
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.models.schedules import Commodity


@story(needs=PREPAY)
def prepays(town: Town) -> Story:
    """A household on PrePay, charged each day."""
    account = town.take(commodity=Commodity.ELECTRIC, email=True)
    service = town.service(account)
    yield town.bill_dates[-1]
    yield town.day + DAY
    installed = meter_at(service)
    assert installed
    meter = installed.meter
    meter.remote_switch = True
    meter.save()
    town.stop_reading(service)
    town.stop_paying(account)
    town.pay(account)
    town.pay(account, usd(120))
    join(account, town.day)
    register = meter.reads.latest("date").value
    while True:
        register += town.random.randint(22, 38)
        Read.objects.create(meter=meter, date=town.day, value=register, source="Demo")
        yield town.day + DAY


@story(needs=NET_METERING)
def has_solar_panels(town: Town) -> Story:
    """A net-metered home that banks its surplus."""
    service = town.service(town.take(commodity=Commodity.ELECTRIC))
    installed = meter_at(service)
    assert installed
    start_net_metering(service, Decimal(0), town.day)
    town.stop_reading(service)
    delivered, received = installed.initial_read, Decimal(0)
    for day, surplus in zip(town.read_dates, (260, 140, -90, 30, -420), strict=False):
        yield day
        used = town.random.randint(450, 600)
        delivered, received = delivered + used, received + used + surplus
        Read.objects.create(meter=installed.meter, date=day, value=delivered, received=received, source="Demo")
