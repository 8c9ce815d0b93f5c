"""Checking, recording and correcting meter reads."""

from datetime import date
from decimal import Decimal
from typing import TypedDict

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django_stubs_ext import WithAnnotations

from accounts.locking import lock_accounts
from accounts.models.meters import Installation, Meter, PastUsage, Read
from core.figures import long_date, number
from core.models.audit import audit
from core.periods import Period
from core.refusals import Refusal


class BadRead(Refusal):
    pass


class LastRead(TypedDict):
    last_read: Decimal
    last_read_date: date


class IsRead(TypedDict):
    is_read: bool


def check_read(read: Read, meter: Meter, today: date) -> None:
    """Refuse a read that cannot be true. One that is merely odd is stored, and billing holds it."""
    if read.date > today:
        raise BadRead(f"{long_date(read.date)} is in the future.", field="date")
    for field in ("value", "kw", "kvarh", "received"):
        if (getattr(read, field) or 0) < 0:
            raise BadRead("A read cannot be negative.", field=field)
    if meter.capacity and read.value >= meter.capacity:
        raise BadRead(f"Meter {meter} has {meter.dials} dials, so it cannot show {number(read.value)}.", field="value")


def advance(earlier: Decimal, later: Decimal, capacity: Decimal | None, rollover_share: Decimal) -> Decimal | None:
    """How far a register moved. None if it went back by more than a rollover would explain."""
    if later >= earlier:
        return later - earlier
    if capacity and (rolled := capacity - earlier + later) < capacity * rollover_share:
        return rolled
    return None


@transaction.atomic
def record_read(read: Read, today: date) -> Read:
    check_read(read, read.meter, today)
    _lock_accounts_of(read.meter)
    if there := Read.objects.standing().filter(meter=read.meter, date=read.date).first():
        raise BadRead(f"There is already a read of {there}. Correct that one instead.", field="date")
    read.save()
    return read


@transaction.atomic
def void_read(read: Read, reason: str) -> None:
    """Bills that used the read keep their copy of it."""
    _lock_accounts_of(read.meter)
    read.refresh_from_db()
    if read.void:
        raise BadRead("This read has already been voided or corrected.")
    read.void, read.note = True, reason[:200]
    read.save()


@transaction.atomic
def correct_read(wrong: Read, right: Read, reason: str, today: date) -> Read:
    void_read(wrong, reason)
    return record_read(right, today)


def accept_low_read(read: Read, verdict: Read.Verdict) -> None:
    if verdict == Read.Verdict.ROLLOVER and not read.meter.capacity:
        raise BadRead(f"Enter meter {read.meter}'s number of dials before calling this a rollover.")
    read.verdict = verdict
    read.save(update_fields=["verdict"])


def key_read(installation: Installation, read: Read, today: date) -> Read:
    """Record a read that was typed in for a service. It must be from the meter's time there."""
    read.meter, read.source = installation.meter, read.source or "Keyed in"
    if not installation.covers(read):
        since = f"after {long_date(installation.installed_date)}"
        until = f", through {long_date(installation.removed_date)}" if installation.removed_date else ""
        raise BadRead(f"Meter {installation.meter} takes reads on this service {since}{until}.", field="date")
    return record_read(read, today)


def doubt_about(read: Read) -> str:
    """A warning for whoever has just keyed a read that billing may hold."""
    here = next((each for each in read.meter.installations.all() if each.covers(read)), None)
    if here is None:
        return f"Meter {read.meter} was not on a service on {long_date(read.date)}, so this read will not be billed."
    others = Read.objects.standing().filter(meter=read.meter, date__gt=here.installed_date).order_by("date")
    if later := others.filter(date__gt=read.date).last():
        return f"There is a later read, {later}. The next bill goes by the latest."
    last = others.filter(date__lt=read.date).values_list("value", flat=True).last()
    last = here.initial_read if last is None else last
    return f"The read of {read} is below the one before it, {number(last)}." if read.value < last else ""


@transaction.atomic
def exclude_peak(peak: Read | PastUsage, reason: str, *, excluded: bool = True) -> None:
    """Leave an abnormal peak out of the demand of bills still to be made, or count it again."""
    if peak.kw is None:
        raise BadRead("No peak was recorded for this period.")
    peak.peak_excluded = excluded
    peak.save(update_fields=["peak_excluded"])
    what = "Excluded as abnormal" if excluded else "Counted again"
    account_id = peak.audit_account_id() if isinstance(peak, Read) else peak.service.account_id
    audit(f"{what} the peak of {number(peak.kw)} kW with {peak}. {reason}", account_id=account_id)


def meters_to_read(month: Period) -> "QuerySet[WithAnnotations[Installation, IsRead]]":
    """The meters in service that are due a read in a month, each with whether it `is_read`."""
    reads = Read.objects.standing().filter(meter=OuterRef("meter"), date__range=(month.start, month.last_day))
    return (
        Installation.objects.filter(removed_date=None, service__end_date=None, installed_date__lt=month.start)
        .exclude(service__schedule__billing_month__in=set(range(1, 13)) - {month.start.month})
        .annotate(is_read=Exists(reads))
    )


def with_last_read(installations: QuerySet[Installation]) -> "QuerySet[WithAnnotations[Installation, LastRead]]":
    """Adds `last_read` and `last_read_date`, which for a meter not yet read are those of its setting."""
    reads = Read.objects.standing().filter(meter=OuterRef("meter"), date__gt=OuterRef("installed_date"))
    latest = reads.order_by("-date")[:1]
    return installations.annotate(
        last_read=Coalesce(Subquery(latest.values("value")), F("initial_read")),
        last_read_date=Coalesce(Subquery(latest.values("date")), F("installed_date")),
    )


def _lock_accounts_of(meter: Meter) -> None:
    lock_accounts(meter.installations.values_list("service__account_id", flat=True))
