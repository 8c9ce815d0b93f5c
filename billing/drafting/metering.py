"""How much a service used: by its reads, by estimate, or not at all."""

from dataclasses import replace
from decimal import Decimal

from accounts.models.meters import Read
from billing.drafting.coverage import Coverage
from billing.drafting.drafts import Held, Measured, Occasion
from billing.drafting.estimates import estimate
from billing.drafting.history import History
from billing.drafting.records import ServiceRecord
from billing.drafting.registers import read_segments, second_register, unread_segments
from billing.models.bills import Basis, BillKind
from billing.models.runs import HoldKind
from billing.terms import UNREAD_WATER_MONTHS
from core.figures import count, long_date, number
from rates.models.schedules import Commodity, Metering


def measure(
    record: ServiceRecord, coverage: Coverage, occasion: Occasion, history: History, *, told_to_estimate: bool
) -> Measured:
    """`told_to_estimate` is a clerk's decision to pass over the reads."""
    service, period = record.service, coverage.period
    measured = Measured(Basis.UNMETERED, period, coverage.partial, coverage.months, cycles=max(coverage.months, 1))
    if not record.meters or service.schedule.metering == Metering.NONE:
        if service.schedule.metering == Metering.REQUIRED:
            raise Held(HoldKind.CANNOT_PRICE, f"Schedule {service.schedule.code} needs a meter.", service)
        return measured
    if span := record.open_span:
        measured.cycles, measured.span_usage = span.span_cycles + coverage.months, span.span_usage

    if told_to_estimate:
        return _estimated(record, measured, history)
    if coverage.read:
        return _actual(record, measured, coverage.read, occasion)
    if coverage.final:
        raise Held(HoldKind.NO_READ, f"There is no final read for the move-out on {long_date(period.end)}.", service)
    if occasion.rates.tariff(service.schedule_id).needs_demand(period):
        raise Held(HoldKind.NO_READ, f"Demand meter {record.meters[-1].meter} was not read.", service)
    if _pays_base_rate_unread(record, measured, occasion):
        measured.basis, measured.usage = Basis.UNREAD, Decimal(0)
        measured.segments = unread_segments(record, period.end)
        measured.notes.append(
            "The meter was not read, so this is the base rate only. Usage follows with the next read."
        )
        return measured
    return _estimated(record, measured, history)


def _pays_base_rate_unread(record: ServiceRecord, measured: Measured, occasion: Occasion) -> bool:
    period = measured.period
    if BillKind.PREPAY in (occasion.kind, occasion.corrects):
        return True  # An estimate must never use up the credit that keeps the power on.
    if any(off.off_date <= period.start and (off.on_date or period.end) >= period.end for off in record.disconnections):
        return True
    is_water = record.service.schedule.commodity == Commodity.WATER
    return is_water and occasion.month.month in occasion.policy.get(UNREAD_WATER_MONTHS, occasion.through)


def _actual(record: ServiceRecord, measured: Measured, read: Read, occasion: Occasion) -> Measured:
    share = occasion.rollover_share
    segments = read_segments(record, read, share)
    used = sum((segment.usage for segment in segments), Decimal(0))
    unit = record.service.schedule.unit
    if record.open_span:
        before = f", of which {number(measured.span_usage)} were billed as estimates" if measured.span_usage else ""
        measured.notes.append(
            f"This read covers {count(measured.cycles, 'billing cycle')} since {long_date(record.span_start)}: "
            f"{number(used)} {unit}{before}."
        )
    if used < 0:
        measured.overread = -used
        measured.notes.append(f"The earlier read was {number(-used)} {unit} too high, and this bill gives that back.")
    measured.basis, measured.segments = Basis.ACTUAL, segments
    measured.usage, measured.span_usage = used - measured.span_usage, max(used, Decimal(0))
    measured.kw = _peak(record, measured, read)
    measured.kvarh = second_register(record, segments, "kvarh", share)
    if net_meters := [segment for segment in segments if segment.start_received is not None]:
        measured.received = second_register(record, net_meters, "received", share)
        if measured.received is None:
            raise Held(
                HoldKind.NO_READ, f"Net meter {net_meters[-1].meter} has no received read.", record.service, read
            )
    if measured.kw is None and occasion.rates.tariff(record.service.schedule_id).needs_demand(measured.period):
        reason = f"Meter {segments[-1].meter}'s read of {long_date(read.date)} has no kW."
        raise Held(HoldKind.NO_DEMAND, reason, record.service, read)
    return measured


def _peak(record: ServiceRecord, measured: Measured, last: Read) -> Decimal | None:
    """An abnormal peak that a manager excluded counts only if no other was recorded."""
    peaks = [
        (not read.peak_excluded, read.kw * installation.multiplier)
        for read in record.reads
        if read.kw is not None and measured.period.start < read.date <= last.date
        for installation in record.installations
        if installation.covers(read)
    ]
    return max(peaks)[1] if peaks else None


def _estimated(record: ServiceRecord, measured: Measured, history: History) -> Measured:
    guess = estimate(record, measured.period, history)
    segments = unread_segments(record, measured.period.end)
    if guess is None or not segments:
        reason = f"Meter {record.meters[-1].meter} has no usable read, and there is no usage to estimate from."
        raise Held(HoldKind.NO_READ, reason, record.service)
    measured.basis, measured.usage, measured.kw = Basis.ESTIMATED, guess.usage, guess.kw
    if measured.span_usage:
        measured.notes.append(f"Earlier estimates since the last actual read came to {number(measured.span_usage)}.")
    measured.span_usage += guess.usage
    measured.notes.insert(0, guess.explanation)

    last = segments[-1]
    register = (last.start_read + measured.span_usage / last.multiplier).quantize(Decimal("0.01"))
    if capacity := next(each.meter.capacity for each in record.meters if each.pk == last.installation_id):
        register %= capacity
    measured.segments = [*segments[:-1], replace(last, end_read=register, usage=measured.span_usage, estimated=True)]
    return measured
