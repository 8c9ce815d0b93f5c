"""Checking, recording and correcting meter reads."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.models.meters import Meter, Read
from core.figures import long_date, number
from core.refusals import Refusal


class BadRead(Refusal):
    pass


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


def _lock_accounts_of(meter: Meter) -> None:
    lock_accounts(meter.installations.values_list("service__account_id", flat=True))
