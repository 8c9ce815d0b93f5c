"""Reads taken in the field, setting and exchanging meters, and the check on a new multiplier."""

from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.db import transaction
from django.db.models import F, OuterRef, Subquery

from accounts.locking import lock_accounts
from accounts.models.meters import Installation, Meter, Read
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.reads import check_read, correct_read, record_read
from accounts.work import raise_work
from core.duties import Duty
from core.figures import long_date, number
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy, Setting, whole

DROP_PERCENT = Setting("exchange_drop_percent", "Drop in usage that puts a new multiplier in doubt, percent", whole)
# Long enough for a meter that is read once a year.
_MONTHS_WATCHED = 13


class BadExchange(Refusal):
    pass


@dataclass(frozen=True)
class Registers:
    """What a meter shows, before its multiplier."""

    value: Decimal
    kw: Decimal | None = None
    kvarh: Decimal | None = None
    received: Decimal | None = None

    @classmethod
    def of(cls, read: Read) -> "Registers":
        return cls(read.value, read.kw, read.kvarh, read.received)


@dataclass(frozen=True)
class NewMeter:
    number: str
    registers: Registers
    multiplier: Decimal = Decimal(1)
    dials: int | None = None
    remote_switch: bool = False


def meter_at(service: Service) -> Installation | None:
    """Its present meter. For a service that has ended, the one left there, unless that has since been reused."""
    last = service.installations.select_related("meter").last()
    if last is None or last.removed_date is None:
        return last
    left_there = last.removed_date == service.end_date and last.meter.installations.last() == last
    return last if left_there else None


def take_read(installed: Installation, on: date, registers: Registers, source: str, today: date) -> Read:
    """Store a read taken at the meter. It replaces a different one of the same day."""
    if on < installed.installed_date:
        since = long_date(installed.installed_date)
        raise BadExchange(f"Meter {installed.meter} has been on this service only since {since}.", field="date")
    read = Read(meter=installed.meter, date=on, source=source, **asdict(registers))
    there = installed.meter.reads.filter(void=False, date=on).first()
    if there is None:
        return record_read(read, today)
    for register, shown in asdict(registers).items():
        if shown is None:
            setattr(read, register, getattr(there, register))
    if Registers.of(read) == Registers.of(there):
        return there
    return correct_read(there, read, f"Replaced by: {source}", today)


def end_installation(installed: Installation, on: date, final: Registers, source: str, today: date) -> Read:
    if later := installed.meter.reads.filter(void=False, date__gt=on).order_by("date").last():
        raise BadExchange(f"There is a later read: {later}. Use that day or a later one, or void it.", field="date")
    read = take_read(installed, on, final, source, today)
    installed.removed_date = on
    installed.save()
    return read


def install(service: Service, meter: Meter, on: date, first: Registers, multiplier: Decimal) -> Installation:
    return Installation.objects.create(
        service=service,
        meter=meter,
        multiplier=multiplier,
        installed_date=on,
        initial_read=first.value,
        initial_kvarh=first.kvarh,
        initial_received=first.received,
    )


@transaction.atomic
def set_meter(
    service: Service, on: date, final: Registers | None, new: NewMeter, source: str, today: date
) -> Read | None:
    """Put a meter on a service. If one is there it comes out, and its final read is returned."""
    lock_accounts([service.account_id])
    if service.end_date or on < service.start_date:
        raise BadExchange(f"This service was not in use on {long_date(on)}, or has ended since.", field="date")
    meter = _meter_from_stock(new, on, today)
    read = None
    if old := meter_at(service):
        if final is None:
            raise BadExchange(f"Enter the final read of meter {old.meter}.", field="value")
        read = end_installation(old, on, final, source, today)
    install(service, meter, on, new.registers, new.multiplier)
    return read


def _meter_from_stock(new: NewMeter, on: date, today: date) -> Meter:
    if new.multiplier <= 0:
        raise BadExchange("A multiplier must be above zero.", field="new_multiplier")
    meter = Meter.objects.filter(number__iexact=new.number).first() or Meter(number=new.number)
    last = meter.installations.last() if meter.pk else None
    if last and (last.removed_date is None or last.removed_date > on):
        raise BadExchange(f"Meter {meter} was in use that day: {last.service}.", field="new_number")
    meter.dials, meter.remote_switch = new.dials or meter.dials, new.remote_switch
    try:
        check_read(Read(date=on, **asdict(new.registers)), meter, today)
    except Refusal as refusal:
        raise BadExchange(str(refusal), field=f"new_{refusal.field}") from None
    meter.save()
    return meter


def question_new_multipliers(today: date) -> int:
    """Raise a work item where an exchange changed the multiplier and daily usage then fell."""
    percent = Policy().get(DROP_PERCENT, today)
    replaced = Installation.objects.filter(service=OuterRef("service"), removed_date=OuterRef("installed_date"))
    replaced = replaced.exclude(pk=OuterRef("pk")).order_by("-id")
    changed = (
        Installation.objects.filter(installed_date__gte=add_months(today, -_MONTHS_WATCHED), removed_date=None)
        .annotate(old_id=Subquery(replaced.values("pk")[:1]), was=Subquery(replaced.values("multiplier")[:1]))
        .filter(old_id__isnull=False)
        .exclude(was=F("multiplier"))
        .select_related("meter", "service")
    )
    doubts = []
    for new in changed:
        key = f"multiplier:{new.pk}"
        if WorkItem.objects.filter(key=key).exists():
            continue
        old = Installation.objects.get(pk=new.old_id)
        before, after = _daily_usage(old), _daily_usage(new)
        if before and after is not None and after <= before * (100 - percent) / 100:
            doubts.append(
                WorkItem(
                    key=key,
                    account_id=new.service.account_id,
                    date=today,
                    duty=Duty.BILL,
                    title=f"Check the multiplier of meter {new.meter}",
                    detail=f"The exchange on {long_date(new.installed_date)} changed the multiplier from "
                    f"{number(old.multiplier)} to {number(new.multiplier)}, and usage fell from "
                    f"{before:,.1f} to {after:,.1f} a day.",
                )
            )
    return raise_work(doubts)


def _daily_usage(installed: Installation) -> Decimal | None:
    """Over the meter's last dozen reads on the service, leaving out any span in which it went back."""
    reads = [Read(date=installed.installed_date, value=installed.initial_read)]
    reads += filter(installed.covers, installed.meter.reads.filter(void=False).order_by("date"))
    spans = [(earlier, later) for earlier, later in pairwise(reads[-13:]) if later.value >= earlier.value]
    days = sum((later.date - earlier.date).days for earlier, later in spans)
    return installed.multiplier * sum(later.value - earlier.value for earlier, later in spans) / days if days else None
