"""Whether what an application asks for makes sense."""

from datetime import date
from decimal import Decimal

from billing.connections.sizing import is_larger, size_wanted
from billing.connections.terms import BadConnection
from billing.models.connections import Connection, Kind, Use
from core.figures import long_date, number
from core.periods import DAY, Period
from rates.models.schedules import Commodity, Metering
from rates.policy import Policy
from rates.pricing.engine import price
from rates.pricing.meter_sizes import meter_size
from rates.pricing.values import CannotPrice, Quantities
from rates.tariffs import RateBook


def check_request(connection: Connection, policy: Policy, today: date) -> None:
    connection.meter_size = meter_size(connection.meter_size)
    if connection.received_date > today:
        raise BadConnection(f"{long_date(connection.received_date)} is in the future.", field="received_date")
    if (connection.use == Use.DWELLINGS) != (connection.dwellings > 1) or not connection.dwellings:
        raise BadConnection("Enter 2 or more for several dwellings, and 1 for any other use.", field="dwellings")
    if connection.kind == Kind.REACTIVATION and (idle := connection.former_service) and idle.end_date:
        since = connection.unpaid_since
        if since is None or not idle.start_date <= since <= idle.end_date:
            span = f"{long_date(idle.start_date)} to {long_date(idle.end_date)}"
            raise BadConnection(f"Enter a day from {span}, when the last service ended.", field="unpaid_since")
    size_wanted(connection, policy, today)
    _check_schedule(connection, today)
    _check_extension(connection)
    if connection.kind == Kind.LARGER:
        _check_increase(connection)


def _check_schedule(connection: Connection, today: date) -> None:
    schedule = connection.schedule
    if schedule.commodity != Commodity.WATER or schedule.metering == Metering.NONE:
        raise BadConnection("Choose a schedule for metered water.", field="schedule")
    unused = Quantities(usage=Decimal(0), meter_size=connection.meter_size)
    try:
        price(RateBook().tariff(schedule.pk), Period(today, today + DAY), unused)
    except CannotPrice as refusal:
        # Rates that are still to be entered stop the first bill, but need not stop an application.
        if refusal.field == "meter_size":
            raise


def _check_extension(connection: Connection) -> None:
    extension, feet = connection.extension, connection.extension_feet
    if extension is None:
        if feet:
            raise BadConnection("Choose the line extension that those feet are of.", field="extension")
    elif extension.water_system != connection.water_system:
        raise BadConnection(f"{extension} is in the {extension.water_system} water system.", field="extension")
    elif not feet or feet > extension.feet:
        raise BadConnection(f"Enter from 1 to {number(extension.feet)} feet.", field="extension_feet")


def _check_increase(connection: Connection) -> None:
    if not connection.former_meter_size:
        raise BadConnection("Enter the size of the present meter on its service first.")
    size, was = connection.meter_size, meter_size(connection.former_meter_size)
    if is_larger(was, size) or not (is_larger(size, was) or connection.dwellings > connection.former_dwellings):
        raise BadConnection(f"Enter a meter larger than {was} inch, or more dwellings.", field="meter_size")
