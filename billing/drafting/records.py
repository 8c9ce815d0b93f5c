"""Loads all that billing reads about some accounts' services, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import F, OuterRef, Q, Subquery

from accounts.models.contracts import Contract
from accounts.models.meters import Installation, Read
from accounts.models.services import Disconnection, Service
from billing.models.bills import BilledService
from core.periods import Period
from rates.models.schedules import Schedule
from rates.models.utility import WaterSystem


@dataclass(slots=True)
class ServiceRecord:
    service: Service
    # What its last bill said, and the month that bill was for.
    previous: BilledService | None = None
    previous_month: date | None = None
    installations: list[Installation] = field(default_factory=list)
    # Since the last actual read that was billed, oldest first.
    reads: list[Read] = field(default_factory=list)
    disconnections: list[Disconnection] = field(default_factory=list)
    contracts: list[Contract] = field(default_factory=list)

    @property
    def is_opening(self) -> bool:
        return self.previous is None and self.service.converted_date is None

    @property
    def billed_through(self) -> date:
        return self.previous.end_date if self.previous else self.service.converted_date or self.service.start_date

    @property
    def open_span(self) -> BilledService | None:
        """The last bill, if it still waits for an actual read."""
        return self.previous if self.previous and self.previous.awaits_read else None

    @property
    def span_start(self) -> date:
        return span.span_start_date if (span := self.open_span) else self.billed_through

    @property
    def meters(self) -> list[Installation]:
        """Those that have served since the last actual read."""
        return [each for each in self.installations if not each.removed_date or each.removed_date > self.span_start]

    def contract_for(self, period: Period) -> Contract | None:
        running = (each for each in reversed(self.contracts) if each.start_date < period.end)
        return next((each for each in running if not each.has_ended(period.start)), None)


def load_records(account_ids: Iterable[int], through: date, *, as_before: int | None = None) -> list[ServiceRecord]:
    """`as_before` is a bill's id: its services are loaded as they stood before it."""
    services = Service.objects.filter(account__in=list(account_ids), start_date__lte=through)
    billed = BilledService.objects.standing().filter(service=OuterRef("pk"))
    if as_before:
        services = services.filter(billed__bill=as_before).annotate(replaced=F("billed__sequence"))
        billed = billed.filter(sequence__lt=OuterRef("replaced"))
    latest = services.annotate(previous_id=Subquery(billed.order_by("-sequence").values("pk")[:1]))
    loaded = list(latest.select_related("premises"))
    records = {service.pk: ServiceRecord(service) for service in loaded}
    _attach_schedules(loaded)

    last_bills = BilledService.objects.filter(pk__in=[service.previous_id for service in loaded])
    for previous in last_bills.annotate(month=F("bill__month")).order_by():
        records[previous.service_id].previous = previous
        records[previous.service_id].previous_month = vars(previous)["month"]
    for installation in Installation.objects.filter(service__in=records).select_related("meter"):
        records[installation.service_id].installations.append(installation)
    for disconnection in Disconnection.objects.filter(service__in=records, off_date__lte=through):
        records[disconnection.service_id].disconnections.append(disconnection)
    for contract in Contract.objects.filter(service__in=records):
        records[contract.service_id].contracts.append(contract)
    _attach_reads(list(records.values()), through)
    return list(records.values())


def _attach_schedules(services: Iterable[Service]) -> None:
    """A few shared rows, rather than a join that builds them again for each service."""
    schedules = Schedule.objects.select_related("water_system").in_bulk()
    systems = WaterSystem.objects.in_bulk()
    for service in services:
        service.schedule = schedules[service.schedule_id]
        if service.premises.water_system_id:
            service.premises.water_system = systems[service.premises.water_system_id]


def _attach_reads(records: list[ServiceRecord], through: date) -> None:
    # Grouped by month, so that one service billed yearly does not load a year of everyone's reads.
    meters_since: dict[date, list[int]] = defaultdict(list)
    for record in records:
        meters_since[record.span_start.replace(day=1)] += [each.meter_id for each in record.meters]
    wanted = Q(pk__in=[])
    for since, meter_ids in meters_since.items():
        wanted |= Q(meter__in=meter_ids, date__gt=since)
    reads = defaultdict(list)
    for read in Read.objects.standing().filter(wanted, date__lte=through).order_by("date"):
        reads[read.meter_id].append(read)
    for record in records:
        start = record.span_start
        for meter in record.meters:
            record.reads += [read for read in reads[meter.meter_id] if read.date > start and meter.covers(read)]
