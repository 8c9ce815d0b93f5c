"""Invented figures for the demo, in place of those that a pack leaves to be entered."""

from datetime import date

from django.db import transaction

from core.models.audit import audit
from core.money import usd
from rates.drafts import draft_version
from rates.models.policy import Fee, PolicyValue
from rates.models.utility import WaterSystem
from rates.models.versions import TERMS, ScheduleVersion
from rates.pack_loading import dated, pack_entries
from rates.pack_schedules import sample_rows
from rates.publishing import publish

SAMPLE = "Sample figure, not the utility's own"


@transaction.atomic
def fill_sample_figures(today: date) -> int:
    """Returns how many it filled. A figure that staff have entered is left alone."""
    filled = _fill_settings() + _fill_fees() + _fill_water_systems() + _fill_rates(today)
    if filled:
        audit(f"Filled in {filled} sample figures")
    return filled


def _fill_settings() -> int:
    return sum(
        PolicyValue.objects.filter(key=key, start_date=start, value="").update(
            value=fields["sample"].strip(), citation=SAMPLE
        )
        for key, start, fields in dated(pack_entries("settings"))
        if "sample" in fields
    )


def _fill_fees() -> int:
    return sum(
        Fee.objects.filter(code=code, start_date=start, amount=None).update(
            amount=usd(fields["sample"]).amount, citation=SAMPLE
        )
        for code, start, fields in dated(pack_entries("fees"))
        if "sample" in fields
    )


def _fill_water_systems() -> int:
    if WaterSystem.objects.exists():
        return 0
    entries = pack_entries("water_systems").items()
    return len(WaterSystem.objects.bulk_create(WaterSystem(code=code, **fields["sample"]) for code, fields in entries))


def _fill_rates(today: date) -> int:
    entries = pack_entries("schedules")
    published = ScheduleVersion.objects.filter(published_at__isnull=False).values("schedule")
    drafts = list(ScheduleVersion.objects.filter(schedule__code__in=entries).exclude(schedule__in=published))
    for draft in drafts:
        terms = {name: getattr(draft, name) for name in TERMS}
        rows = sample_rows(entries[draft.schedule.code])
        sample = draft_version(draft.schedule, min(draft.start_date, today), rows, citation=SAMPLE, **terms)
        draft.delete()
        publish(sample, SAMPLE)
    return len(drafts)
