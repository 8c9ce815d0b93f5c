"""Sample figures for the days on which a pack has none, so that the demo bills whatever the date."""

from datetime import date

from rates.drafts import copy_version
from rates.models.policy import Fee, PolicyValue
from rates.models.schedules import Schedule
from rates.publishing import publish
from rates.samples import SAMPLE
from rates.tariffs import RateBook


def bring_rates_forward(schedule: Schedule, since: date, book: RateBook) -> None:
    """Where no version is in force from `since` on, the next one that is stands in."""
    versions = book.tariff(schedule.pk).versions
    uncovered = since
    for version in versions:
        if version.start > uncovered:
            source = schedule.versions.get(start_date=version.start, published_at__isnull=False)
            publish(copy_version(source, uncovered, citation=SAMPLE), SAMPLE)
        uncovered = max(uncovered, version.end)


def bring_policy_forward(since: date) -> None:
    """A setting or fee that first applies after `since` applies from then too."""
    firsts: list[PolicyValue | Fee] = [
        *{row.key: row for row in PolicyValue.objects.order_by("-start_date")}.values(),
        *{row.code: row for row in Fee.objects.order_by("-start_date")}.values(),
    ]
    for row in firsts:
        if row.start_date > since:
            row.pk, row._state.adding = None, True
            row.start_date, row.citation = since, SAMPLE
            row.save()
