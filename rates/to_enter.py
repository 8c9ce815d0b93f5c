"""The figures that the utility's policy calls for and that nobody has entered."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from django.urls import reverse

from core.figures import long_date
from core.periods import DAY
from rates.models.policy import Fee, PolicyValue
from rates.models.schedules import Commodity, Schedule
from rates.models.utility import WaterSystem
from rates.policy import SETTINGS
from rates.pricing.faults import blank_prices


class Missing(NamedTuple):
    kind: str
    what: str
    source: str
    url: str


def still_to_be_entered() -> list[Missing]:
    return [*_rates(), *_water_systems(), *_fees(), *_settings()]


def gaps_in_the_archive() -> Iterator[tuple[Schedule, str]]:
    """Past days that no version covers. They matter only to a bill for those days."""
    for schedule in Schedule.objects.prefetch_related("versions"):
        for before, after in pairwise(version for version in schedule.versions.all() if version.is_published):
            if before.last_date and before.last_date + DAY < after.start_date:
                yield schedule, f"{long_date(before.last_date + DAY)} to {long_date(after.start_date - DAY)}"


def _rates() -> Iterator[Missing]:
    unpriced = Schedule.objects.exclude(pk__in=Schedule.objects.filter(versions__published_at__isnull=False))
    for schedule in unpriced.prefetch_related("versions__charges"):
        drafts = schedule.versions.all()
        for draft in drafts:
            blanks = "; ".join(blank_prices(draft.rows())) or "its draft is not yet published"
            yield Missing("Rates", f"{schedule}: {blanks}", draft.citation, draft.get_absolute_url())
        if not drafts and not schedule.needs_contract:
            yield Missing("Rates", str(schedule), "", schedule.get_absolute_url())


def _water_systems() -> Iterator[Missing]:
    if not WaterSystem.objects.exists() and Schedule.objects.filter(commodity=Commodity.WATER).exists():
        yield Missing(
            "Water systems", "The name of each water system", "", reverse("admin:rates_watersystem_changelist")
        )


def _fees() -> Iterator[Missing]:
    for fee in Fee.objects.filter(amount=None, at_cost=False).order_by("name"):
        yield Missing("Fee", fee.name, fee.citation, f"{reverse('admin:rates_fee_change', args=[fee.pk])}?to_enter")


def _settings() -> Iterator[Missing]:
    for row in PolicyValue.objects.filter(value="", key__in=SETTINGS).order_by("key"):
        url = f"{reverse('admin:rates_policyvalue_change', args=[row.pk])}?to_enter"
        yield Missing("Setting", SETTINGS[row.key].label, row.citation, url)
