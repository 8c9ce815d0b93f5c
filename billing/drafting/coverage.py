"""Which days a service's next bill covers."""

from calendar import month_name
from dataclasses import dataclass
from datetime import date

from accounts.models.meters import Read
from accounts.models.services import Disconnection
from billing.drafting.drafts import LeftOff, Occasion
from billing.drafting.records import ServiceRecord
from core.figures import long_date
from core.periods import Period, add_months, months_between

_DAYS_IN_FOUR_YEARS = 1461


@dataclass(frozen=True, slots=True)
class Coverage:
    period: Period
    # The read that ends it, if there is one.
    read: Read | None
    partial: bool
    # How many times the fixed charges fall due. It is 0 for a bill that only trues up earlier ones.
    months: int
    # Whether the customer has moved out, so that no later read will come.
    final: bool


def is_finished(record: ServiceRecord) -> bool:
    """Moved out, with nothing left to bill."""
    end = record.service.end_date
    return end is not None and record.billed_through >= end and not _true_up_read(record, end, end)


def cover(record: ServiceRecord, occasion: Occasion) -> Coverage:
    service = record.service
    final = service.end_date is not None and service.end_date <= occasion.through
    last_day = service.end_date if final and service.end_date else occasion.through
    reads = _reads_to(record, last_day)
    start, stop, off = _days_on(record, last_day)

    if stop <= start:
        if (final or off) and (last := _true_up_read(record, stop, last_day)):
            return Coverage(Period(record.span_start, last.date), last, False, 0, final)
        raise LeftOff(f"off since {long_date(off.off_date)}" if off else f"billed through {long_date(start)}")

    read = reads[-1] if reads and reads[-1].date > start else None
    if final and read and read.date < stop:
        read = None
    if (month := service.schedule.billing_month) and not final:
        _insist_on_yearly_read(record, month, read, occasion)
    period = Period(start, min(read.date, stop) if read else stop)
    partial = record.is_opening or start != record.billed_through or ((final or bool(off)) and period.end == stop)
    months, cycle = _months(record, period, occasion), service.schedule.cycle_months
    if months < cycle and not (final or off or (record.is_opening and read)):
        raise LeftOff(f"billed every {cycle} months")
    return Coverage(period, read, partial, months, final)


def _reads_to(record: ServiceRecord, last_day: date) -> list[Read]:
    return [read for read in record.reads if read.date <= last_day]


def _true_up_read(record: ServiceRecord, stop: date, last_day: date) -> Read | None:
    """For a service that stopped on an estimate. An earlier read would leave days to be billed again."""
    reads = _reads_to(record, last_day) if record.open_span else []
    return reads[-1] if reads and reads[-1].date >= stop else None


def _days_on(record: ServiceRecord, last_day: date) -> tuple[date, date, Disconnection | None]:
    """The unbilled days, less any at either end on which the service was off and so owes nothing."""
    start = record.billed_through
    if record.service.schedule.bills_while_off:
        return start, last_day, None
    for off in record.disconnections:
        if off.cause == Disconnection.Cause.COURTESY or off.off_date > last_day:
            continue
        if off.on_date is None or off.on_date > last_day:
            return start, off.off_date, off
        if off.off_date <= start < off.on_date:
            start = off.on_date
    return start, last_day, None


def _insist_on_yearly_read(record: ServiceRecord, month: int, read: Read | None, occasion: Occasion) -> None:
    billed = record.billed_through
    due = date(billed.year, month, 1)
    if due <= billed and not (record.is_opening and billed.month == month):
        due = add_months(due, 12)
    if read is None or read.date < due:
        waiting = "waiting for" if occasion.through >= due else "billed once a year, on"
        raise LeftOff(f"{waiting} the {month_name[month]} read")


def _months(record: ServiceRecord, period: Period, occasion: Occasion) -> int:
    """One, whatever the cycle's length, unless both the calendar and the days show a month with no bill."""
    if record.service.schedule.billing_month:
        return 1
    last_billed = record.previous_month if period.start == record.billed_through else None
    by_calendar = months_between(last_billed or period.start, occasion.month)
    by_days = (period.days * 96 + _DAYS_IN_FOUR_YEARS) // (2 * _DAYS_IN_FOUR_YEARS)
    return max(1, min(by_calendar, by_days))
