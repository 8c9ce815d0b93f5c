"""Reads from before a conversion. The former system billed them, but they still show use and demand."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import F

from accounts.models.meters import Installation, Read
from accounts.reads import advance
from billing.drafting.records import ServiceRecord
from billing.models.bills import Basis
from billing.usage import Used
from core.periods import Period

# A head-end reads daily, and one day says little about a month.
_SHORTEST_SPAN = timedelta(days=15)


@dataclass(frozen=True)
class FormerReads:
    installation: Installation
    # From the move-in to the conversion, oldest first.
    reads: list[Read]

    def peaks(self, moved_in: date) -> list[tuple[date, Decimal]]:
        """A read on the day of moving in has the last occupant's demand."""
        counted = (read for read in self.reads if read.date > moved_in and not read.peak_excluded)
        return [(read.date, read.kw * self.installation.multiplier) for read in counted if read.kw is not None]

    def spans(self, rollover_share: Decimal) -> list[Used]:
        """Oldest first. The last ends at the read that the service was converted with."""
        installed, spans = self.installation, []
        end, end_value = installed.installed_date, installed.initial_read
        for read in reversed(self.reads):
            moved = advance(read.value, end_value, installed.meter.capacity, rollover_share)
            if moved is not None and end - read.date >= _SHORTEST_SPAN:
                period, usage = Period(read.date, end), moved * installed.multiplier
                spans.append(Used(period, period.last_day.replace(day=1), usage, None, Basis.ACTUAL, period, usage))
                end, end_value = read.date, read.value
        return spans[::-1]


def former_reads(records: Sequence[ServiceRecord], since: date) -> dict[int, FormerReads]:
    """By service, in one query."""
    converted = {
        installation.pk: installation
        for record in records
        for installation in record.installations[:1]
        if installation.installed_date == record.service.converted_date
    }
    reads = Read.objects.standing().filter(
        meter__installations__in=converted,
        date__range=(F("meter__installations__service__start_date"), F("meter__installations__installed_date")),
        date__gte=since,
    )
    found = defaultdict(list)
    for read in reads.annotate(installation=F("meter__installations")).order_by("date"):
        found[vars(read)["installation"]].append(read)
    return {each.service_id: FormerReads(each, found[pk]) for pk, each in converted.items()}
