"""Puts a draft into force."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.utils import timezone

from core.actor import current_actor
from core.figures import long_date
from core.models.audit import audit
from core.periods import DAY
from core.refusals import Refusal
from rates.models.schedules import Schedule
from rates.models.versions import AlreadyPublished, ScheduleVersion
from rates.pricing.faults import blank_prices, table_faults
from rates.pricing.rows import YEARLY


class CannotPublish(Refusal):
    pass


@transaction.atomic
def publish(draft: ScheduleVersion, resolution: str) -> ScheduleVersion:
    """The version before it ends on the day before it starts, with no change to its own row."""
    Schedule.objects.select_for_update().get(pk=draft.schedule_id)
    draft = ScheduleVersion.objects.select_for_update().get(pk=draft.pk)
    if draft.is_published:
        raise AlreadyPublished
    if not resolution.strip():
        raise CannotPublish("Say which resolution or filing adopted these rates.", field="resolution")
    if faults := obstacles(draft):
        raise CannotPublish(f"Schedule {draft.schedule.code}: {' '.join(faults)}")
    draft.published_at, draft.published_by, draft.resolution = timezone.now(), current_actor(), resolution.strip()
    draft.save()
    return draft


@transaction.atomic
def withdraw(version: ScheduleVersion, today: date) -> None:
    """Make a draft again of a version that has not come into force, and so has priced no bill."""
    Schedule.objects.select_for_update().get(pk=version.schedule_id)
    if why := why_not_withdraw(ScheduleVersion.objects.get(pk=version.pk), today):
        raise CannotPublish(why)
    # The base manager is the one way past the guard on published rows.
    ScheduleVersion._base_manager.filter(pk=version.pk).update(published_at=None, published_by="", resolution="")
    audit(f"Withdrew {version}, which {version.published_by} had published under {version.resolution}")


def why_not_withdraw(version: ScheduleVersion, today: date) -> str:
    if not version.is_published:
        return "This version is a draft."
    if version.start_date <= today:
        return "This version has come into force, so it stays. Copy it as a new version."
    return "Withdraw the later version first." if neighbors(version)[1] else ""


def obstacles(draft: ScheduleVersion) -> list[str]:
    """Everything that stands between a draft and its publication."""
    rows = draft.rows()
    faults = [*term_faults(draft), *table_faults(rows)]
    if not draft.schedule.billing_month and any(row.basis in YEARLY for row in rows):
        faults.append("A yearly charge would fall on every bill. Give the schedule the month in which it is billed.")
    if blanks := blank_prices(rows):
        faults.append(f"These prices are still to be entered: {'; '.join(blanks)}.")
    return faults if rows else [*faults, "It has no charges."]


def term_faults(draft: ScheduleVersion) -> list[str]:
    faults = list(_date_faults(draft))
    if bool(draft.ratchet_percent) != bool(draft.ratchet_months):
        faults.append("A ratchet needs both its percent and the months that it looks back.")
    return faults


def neighbors(version: ScheduleVersion) -> tuple[ScheduleVersion | None, ScheduleVersion | None]:
    """The published versions that start last before this one, or on its day, and first after it."""
    published = version.schedule.versions.filter(published_at__isnull=False).exclude(pk=version.pk)
    return (
        published.filter(start_date__lte=version.start_date).last(),
        published.filter(start_date__gt=version.start_date).first(),
    )


def _date_faults(draft: ScheduleVersion) -> Iterator[str]:
    start, last = draft.start_date, draft.last_date
    if last and last < start:
        yield "The last day comes before the first."
        return
    before, after = neighbors(draft)
    if before and before.start_date == start:
        yield f"The dates overlap: a published version already starts on {long_date(start)}. Start on a later day."
    elif before and before.last_date and before.last_date >= start:
        yield f"The dates overlap: the version before this one is in force through {long_date(before.last_date)}."
    if after and last and last >= after.start_date:
        yield f"The dates overlap: the next version starts on {long_date(after.start_date)}."
    gap_before = _gap(before.last_date, start) if before else ""
    gap_after = _gap(last, after.start_date) if after else ""
    # Where the archive has a gap already, it may be narrowed from either side.
    if before and after and _gap(before.last_date, after.start_date) and not (gap_before and gap_after):
        return
    yield from filter(None, (gap_before, gap_after))


def _gap(last: date | None, next_start: date) -> str:
    if last is None or (next_start - last).days <= 1:
        return ""
    return f"The dates leave a gap: no rates would cover {long_date(last + DAY)} to {long_date(next_start - DAY)}."
