"""Drafts a past bill again, from the reads and meters as they now stand, at the rates of its time."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from billing.drafting.drafter import draft_services
from billing.drafting.drafts import Draft, Occasion
from billing.drafting.records import ServiceRecord, load_records
from billing.models.bills import Basis, Bill, BilledService, BillKind
from billing.service_details import as_billed
from rates.models.schedules import Schedule


@dataclass(frozen=True)
class Changes:
    """What to price differently, besides corrected reads and meters."""

    # Service id: the schedule that it should have been on.
    schedules: Mapping[int, Schedule] = field(default_factory=dict)
    # Take meter size, lights, lots and the like from the service as it is now, not from the bill.
    present_details: bool = False


def redraft(bill: Bill, changes: Changes) -> tuple[Draft, Occasion]:
    billed = {part.service_id: part for part in bill.services.select_related("schedule")}
    all_read = all(part.basis == Basis.ACTUAL for part in billed.values())
    through = bill.date if all_read else max(part.end_date for part in billed.values())
    records = load_records([bill.account_id], through, as_before=bill.pk)
    for record in records:
        _put_back(record, billed[record.service.pk], changes)
    # What a clerk chose to estimate stays an estimate, unless a read has come in since.
    to_estimate = [
        record.service.pk
        for record in records
        if billed[record.service.pk].basis == Basis.ESTIMATED
        and all(read.created_at <= bill.created_at for read in record.reads)
    ]
    occasion = Occasion(BillKind.CORRECTED, through, bill.month, corrects=BillKind(first_of(bill).kind))
    drafts = draft_services(records, occasion, to_estimate)
    draft = drafts[0] if drafts else Draft(bill.account_id)
    if draft.hold:
        raise draft.hold
    return draft, occasion


def first_of(bill: Bill) -> Bill:
    """The bill as it was before any correction."""
    while bill.replaces:
        bill = bill.replaces
    return bill


def says_the_same(bill: Bill, draft: Draft) -> bool:
    billed = [
        (part.service_id, part.schedule_id, part.period, part.segments, part.total, part.bank, part.span_usage)
        for part in bill.services.order_by("service_id")
    ]
    drafted = [
        (
            each.service.pk,
            each.service.schedule_id,
            each.measured.period,
            list(each.measured.segments),
            each.total,
            each.bank,
            each.measured.span_usage,
        )
        for each in draft.services
    ]
    return billed == drafted


def _put_back(record: ServiceRecord, billed: BilledService, changes: Changes) -> None:
    if not changes.present_details:
        record.service = as_billed(record.service, billed)
    record.service.schedule = changes.schedules.get(billed.service_id, billed.schedule)
    if record.service.end_date and record.service.end_date > billed.end_date and not billed.partial:
        record.service.end_date = None  # The move-out belongs to a later bill.
    plain_meters = {segment.installation_id for segment in billed.segments if segment.start_received is None}
    for installation in record.installations:
        if installation.pk in plain_meters:
            installation.initial_received = None  # Net metering began after this bill.
    if billed.basis == Basis.ACTUAL and billed.segments:
        read_on = billed.segments[-1].end_date
        if any(read.date == read_on for read in record.reads):
            record.reads = [read for read in record.reads if read.date <= read_on]
