"""Follows a service's registers from the last actual read to a new one, across rollovers and exchanges."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from accounts.models.meters import Installation, Read
from accounts.reads import advance
from billing.drafting.drafts import Held
from billing.drafting.records import ServiceRecord
from billing.models.runs import HoldKind
from billing.readings import Segment
from core.figures import long_date, number


def unread_segments(record: ServiceRecord, end: date) -> list[Segment]:
    """Each meter's starting point, with no end read."""
    billed = {segment.installation_id: segment for segment in record.previous.segments} if record.previous else {}
    meters = [each for each in record.meters if each.installed_date < end]
    return [_start(record, each, billed.get(each.pk), end) for each in meters]


def read_segments(record: ServiceRecord, last: Read, rollover_share: Decimal) -> list[Segment]:
    installations = {each.pk: each for each in record.installations}
    segments = []
    for segment in unread_segments(record, last.date):
        installation = installations[segment.installation_id]
        end = min(installation.removed_date or last.date, last.date)
        read = next((read for read in record.reads if read.date == end and installation.covers(read)), None)
        if read is None:
            reason = f"Meter {segment.meter} was removed on {long_date(end)} with no final read."
            raise Held(HoldKind.NO_READ, reason, record.service)
        segments.append(_finish(record, segment, installation, read, rollover_share))
    return segments


def second_register(record: ServiceRecord, segments: list[Segment], name: str, share: Decimal) -> Decimal | None:
    """The use on the "kvarh" or "received" register, if it was read at both ends on every meter."""
    capacities = {each.pk: each.meter.capacity for each in record.installations}
    used = Decimal(0)
    for segment in segments:
        start, end = getattr(segment, f"start_{name}"), getattr(segment, f"end_{name}")
        if start is None or end is None:
            return None
        moved = advance(start, end, capacities[segment.installation_id], share)
        if moved is None:
            register = "kVARh" if name == "kvarh" else name
            reason = f"Meter {segment.meter}'s {register} register went back from {number(start)} to {number(end)}."
            read = next(read for read in record.reads if read.date == segment.end_date)
            raise Held(HoldKind.CANNOT_PRICE, reason, record.service, read)
        used += moved * segment.multiplier
    return used


def _start(record: ServiceRecord, installation: Installation, billed: Segment | None, end: date) -> Segment:
    kvarh, received = installation.initial_kvarh, installation.initial_received
    day, read = installation.installed_date, installation.initial_read
    if billed and billed.end_read is not None and not record.open_span:
        day, read, kvarh = billed.end_date, billed.end_read, billed.end_kvarh
        if billed.start_received is not None:
            received = billed.end_received
    elif billed:
        day, read, kvarh = billed.start_date, billed.start_read, billed.start_kvarh
        if billed.start_received is not None:
            received = billed.start_received
    return Segment(
        installation_id=installation.pk,
        meter=installation.meter.number,
        multiplier=installation.multiplier,
        start_date=day,
        start_read=read,
        end_date=min(installation.removed_date or end, end),
        end_read=None,
        usage=Decimal(0),
        start_kvarh=kvarh,
        start_received=received,
    )


def _finish(record: ServiceRecord, segment: Segment, installation: Installation, read: Read, share: Decimal) -> Segment:
    capacity = installation.meter.capacity
    moved = advance(segment.start_read, read.value, capacity, share)
    if read.value < segment.start_read and read.verdict:
        rolled = capacity if read.verdict == Read.Verdict.ROLLOVER else None
        moved = (rolled or 0) + read.value - segment.start_read
    if moved is None:
        reason = (
            f"Meter {segment.meter} read {number(read.value)} on {long_date(read.date)}, which is below its last "
            f"actual read of {number(segment.start_read)} and does not look like a rollover."
        )
        raise Held(HoldKind.LOW_READ, reason, record.service, read)
    return replace(
        segment,
        end_read=read.value,
        usage=moved * segment.multiplier,
        rolled_over=read.value < segment.start_read and moved >= 0,
        end_kvarh=read.kvarh,
        end_received=read.received,
    )
