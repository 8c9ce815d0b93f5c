"""Drafts a schedule's next version."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db import transaction

from core.figures import long_date
from core.refusals import Refusal
from rates.models.schedules import Schedule
from rates.models.versions import TERMS, ChargeRow, ScheduleVersion
from rates.pricing.faults import table_faults
from rates.pricing.rows import PERCENTAGES, TABLES, USAGE, Row


class BadDraft(Refusal):
    pass


@transaction.atomic
def draft_version(
    schedule: Schedule, start: date, rows: Sequence[Row], *, citation: str, **terms: Any
) -> ScheduleVersion:
    """`terms` are the version's other fields, such as `ratchet_percent`."""
    if faults := table_faults(rows):
        raise BadDraft(f"Schedule {schedule.code}: {' '.join(faults)}")
    draft = ScheduleVersion.objects.create(schedule=schedule, start_date=start, citation=citation, **terms)
    ChargeRow.objects.bulk_create(ChargeRow.of(draft, row) for row in rows)
    return draft


def copy_version(
    version: ScheduleVersion,
    start: date,
    *,
    citation: str = "",
    raise_percent: Decimal = Decimal(0),
    schedule: Schedule | None = None,
) -> ScheduleVersion:
    rows = [raised(charge.as_row(), raise_percent) for charge in version.charges.all()]
    terms = {name: getattr(version, name) for name in TERMS}
    return draft_version(schedule or version.schedule, start, rows, citation=citation or version.citation, **terms)


def first_version(schedule: Schedule, start: date, citation: str, like: ScheduleVersion | None) -> ScheduleVersion:
    """An empty draft follows the utility's latest published version in how it prorates and splits."""
    if like:
        return copy_version(like, start, citation=citation, schedule=schedule)
    latest = ScheduleVersion.objects.filter(published_at__isnull=False).order_by("start_date")
    custom: dict[str, Any] = dict(latest.values("splits_by_days", "proration_days").last() or {})
    return draft_version(schedule, start, [], citation=citation, **custom)


@transaction.atomic
def raise_schedules(
    schedules: Iterable[Schedule], percent: Decimal, start: date, citation: str = ""
) -> list[ScheduleVersion]:
    """Draft each schedule from the version that the new one would follow. All are drafted, or none."""
    drafts = []
    for schedule in schedules:
        latest = schedule.versions.filter(published_at__isnull=False, start_date__lt=start).last()
        if latest is None or (latest.last_date and (start - latest.last_date).days > 1):
            raise BadDraft(f"Schedule {schedule.code} has no rates to raise on the day before {long_date(start)}.")
        if schedule.versions.filter(start_date=start).exists():
            raise BadDraft(f"Schedule {schedule.code} already has a version from {long_date(start)}.")
        drafts.append(copy_version(latest, start, citation=citation, raise_percent=percent))
    return drafts


def raised(row: Row, percent: Decimal) -> Row:
    """Prices round half-up to the cent, or to four places for a single unit of usage, unless they had more."""
    if not percent or not row.price or row.basis in (*PERCENTAGES, *TABLES):
        return row
    places = max(4 if row.basis in USAGE and row.per == 1 else 2, -int(row.price.as_tuple().exponent))
    # A price as small as $0.0055 needs another place, or a small raise would round away.
    places = min(max(places, 2 - row.price.adjusted()), 9 - len(str(row.per)))
    return replace(row, price=(row.price * (100 + percent) / 100).quantize(Decimal(10) ** -places, ROUND_HALF_UP))
