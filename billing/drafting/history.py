"""What a chunk's services did before. Each part loads when first needed, for all that could need it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import OuterRef, Subquery

from accounts.models.meters import Installation, PastUsage, Read
from accounts.reads import advance
from billing.drafting.drafts import Occasion
from billing.drafting.former_reads import FormerReads, former_reads
from billing.drafting.records import ServiceRecord
from billing.models.bills import Basis
from billing.usage import Used, usage_history
from core.periods import Period, add_months, months_between

# Far enough back for the same period last year, and for a ratchet, on a bill that is itself late.
_MONTHS_BACK = 30
_PEERS = 500


class History:
    def __init__(self, records: Sequence[ServiceRecord], occasion: Occasion) -> None:
        self._records = records
        self._occasion = occasion
        self._through = occasion.through
        self._since = add_months(occasion.through, -_MONTHS_BACK)
        self._schedule_use: dict[int, Decimal | None] = {}

    def actual_use(self, record: ServiceRecord) -> list[Used]:
        """The billed spans between actual reads, oldest first."""
        spans = self._used[record.service.pk]
        if former := self._former.get(record.service.pk):
            known_from = spans[0].span.start if spans else date.max
            spans = [
                used for used in former.spans(self._occasion.rollover_share) if used.span.end <= known_from
            ] + spans
        return [used for used in spans if used.basis == Basis.ACTUAL and used.span.end <= record.billed_through]

    def prior_peak(
        self, record: ServiceRecord, period: Period, months: int, totalized: Sequence[ServiceRecord] = ()
    ) -> Decimal | None:
        """The highest measured demand in the months before a period. One load's meters are added month by month."""
        by_month: dict[int, dict[int, Decimal]] = defaultdict(dict)
        for each in (record, *totalized):
            for day, kw in self._peaks[each.service.pk]:
                if day <= period.start and (ago := months_between(day, period.end)) <= months:
                    by_month[ago][each.service.pk] = max(kw, by_month[ago].get(each.service.pk, kw))
        return max((sum(peaks.values(), Decimal(0)) for peaks in by_month.values()), default=None)

    def schedule_daily_use(self, schedule_id: int) -> Decimal | None:
        """Over the latest period between two reads of each of the schedule's longest-served meters."""
        if schedule_id not in self._schedule_use:
            self._schedule_use[schedule_id] = self._load_schedule_use(schedule_id)
        return self._schedule_use[schedule_id]

    @cached_property
    def _used(self) -> dict[int, list[Used]]:
        return usage_history((record.service.pk for record in self._records), self._since, self._through)

    @cached_property
    def _former(self) -> dict[int, FormerReads]:
        return former_reads(self._records, self._since)

    @cached_property
    def _peaks(self) -> dict[int, list[tuple[date, Decimal]]]:
        installations = defaultdict(list)
        for record in self._records:
            for installation in record.installations:
                installations[installation.meter_id].append(installation)
        peaks = defaultdict(list)
        counted = {"kw__isnull": False, "peak_excluded": False}
        for read in Read.objects.standing().filter(meter__in=installations, date__gte=self._since, **counted):
            for installation in installations[read.meter_id]:
                if read.kw is not None and installation.covers(read):
                    peaks[installation.service_id].append((read.date, read.kw * installation.multiplier))
        services = [record.service.pk for record in self._records]
        for past in PastUsage.objects.filter(service__in=services, end_date__gte=self._since, **counted):
            peaks[past.service_id].append((past.end_date, past.kw or Decimal(0)))
        for record in self._records:
            if former := self._former.get(record.service.pk):
                peaks[record.service.pk] += former.peaks(record.service.start_date)
        return peaks

    def _load_schedule_use(self, schedule_id: int) -> Decimal | None:
        reads = (
            Read.objects.standing()
            .filter(meter=OuterRef("meter"), date__gt=OuterRef("installed_date"), date__lte=self._through)
            .order_by("-date")
        )
        peers = Installation.objects.filter(service__schedule=schedule_id, removed_date=None).annotate(
            end=Subquery(reads.values("date")[:1]),
            end_read=Subquery(reads.values("value")[:1]),
            start=Subquery(reads.values("date")[1:2]),
            start_read=Subquery(reads.values("value")[1:2]),
        )
        usage, days, share = Decimal(0), 0, self._occasion.rollover_share
        for peer in peers.filter(end__isnull=False).select_related("meter").order_by("id")[:_PEERS]:
            moved = advance(
                peer.start_read if peer.start else peer.initial_read, peer.end_read, peer.meter.capacity, share
            )
            if moved is not None:
                usage += moved * peer.multiplier
                days += (peer.end - (peer.start or peer.installed_date)).days
        return usage / days if days else None
