"""A service changes hands on a day for which its meter's read is known."""

from datetime import date
from decimal import Decimal

from django.db.models import Q

from accounts.meter_exchange import Registers, meter_at, take_read
from accounts.models.meters import Installation
from accounts.models.orders import TURNS_OFF, TURNS_ON, OrderKind
from accounts.models.services import Service
from accounts.order_terms import Workdays, start_of
from accounts.orders import order_for, place_order
from accounts.reads import BadRead, advance
from core.figures import long_date, number
from core.periods import DAY


def registers_on(service: Service, day: date) -> Registers | None:
    """What its meter showed that day. One that has been off since it was last read still shows that."""
    installed = meter_at(service)
    if installed is None:
        return None
    read_date, registers = _last_known(installed, day)
    off = service.disconnections.filter(Q(on_date=None) | Q(on_date__gte=day), off_date__lte=read_date)
    return registers if read_date == day or off.exists() else None


def handover_day(service: Service, asked: date) -> date | None:
    """The day asked for, or else the later one on which a crew read the meter. None while there is no read."""
    if meter_at(service) is None or registers_on(service, asked):
        return asked
    visits = service.orders.filter(read__date__gt=asked).order_by("read__date").values_list("read__date", flat=True)
    return next((day for day in visits if day and registers_on(service, day)), None)


def send_for_read(service: Service, asked: date, today: date, **fields: object) -> None:
    """Unless a crew is going there anyway."""
    if not service.orders.pending().filter(kind__in=(OrderKind.READ, *TURNS_ON, *TURNS_OFF)).exists():
        day = Workdays.load(OrderKind.READ, today).first(asked)
        place_order(order_for(service, OrderKind.READ, day, **fields), start_of(today))


def give_read(service: Service, day: date, registers: Registers, today: date, *, rollover_share: Decimal) -> None:
    """A read that a customer or a clerk gives for a move. A closing bill follows at once, so a low one is refused."""
    installed = service.installations.last()
    if installed is None:
        raise BadRead(f"{service} has no meter to read.")
    read_date, earlier = _last_known(installed, day - DAY)
    if advance(earlier.value, registers.value, installed.meter.capacity, rollover_share) is None:
        raise BadRead(
            f"Meter {installed.meter} showed {number(earlier.value)} on {long_date(read_date)}, so it cannot show "
            f"{number(registers.value)}. If the earlier read is the wrong one, correct that first."
        )
    take_read(installed, day, registers, "Move", today)


def _last_known(installed: Installation, day: date) -> tuple[date, Registers]:
    reads = installed.meter.reads.filter(void=False, date__gt=installed.installed_date, date__lte=day)
    if read := reads.order_by("date").last():
        return read.date, Registers.of(read)
    first = Registers(installed.initial_read, kvarh=installed.initial_kvarh, received=installed.initial_received)
    return installed.installed_date, first
