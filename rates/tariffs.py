"""Turns stored schedules into the frozen tariffs that the engine prices."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest

from core.periods import DAY
from core.refusals import Refusal
from rates.meter_equivalents import all_charts
from rates.models.schedules import Metering, Schedule
from rates.models.versions import TERMS, ChargeRow, ScheduleVersion, trimmed
from rates.pricing.faults import blank_prices
from rates.pricing.rows import Row, read_traits
from rates.pricing.tariff import Charges, EquivalentChart, Tariff, Version


class UnknownSchedule(Refusal):
    pass


class RateBook:
    """Reads every schedule once, when first asked. Make one for a request, a chunk or a file."""

    def __init__(self) -> None:
        self._tariffs: dict[int, Tariff] = {}

    def tariff(self, schedule_id: int) -> Tariff:
        if schedule_id not in self._tariffs:
            self._tariffs[schedule_id] = self._build(self._schedules[schedule_id])
        return self._tariffs[schedule_id]

    def find(self, code: str) -> Tariff:
        schedule_id = self._ids.get(code.strip().upper())
        if schedule_id is None:
            raise UnknownSchedule(f"There is no schedule “{code}”.", field="schedule")
        return self.tariff(schedule_id)

    def as_if_always(self, version: ScheduleVersion) -> Tariff:
        """A tariff in which one version, draft or published, prices every day."""
        only = self._frozen(version, date.min, date.max)
        tariff = self.tariff(version.schedule_id)
        charts = sorted(tariff.charts, key=lambda chart: chart.start)[-1:]
        return replace(tariff, versions=(only,), charts=tuple(replace(chart, start=date.min) for chart in charts))

    @cached_property
    def trait_names(self) -> list[str]:
        """The traits of a service that some charge varies by, or that cap its meter equivalents."""
        conditions = {charge.traits for charges in self._charges.values() for charge in charges}
        names = {name for text in conditions for name, _ in read_traits(text)}
        return sorted(names.union(*(chart.caps for chart in self._charts)))

    @cached_property
    def _schedules(self) -> dict[int, Schedule]:
        return Schedule.objects.in_bulk()

    @cached_property
    def _ids(self) -> dict[str, int]:
        return {schedule.code.upper(): pk for pk, schedule in self._schedules.items()}

    @cached_property
    def _versions(self) -> dict[int, list[ScheduleVersion]]:
        versions = defaultdict(list)
        for version in ScheduleVersion.objects.order_by("start_date"):
            versions[version.schedule_id].append(version)
        return versions

    @cached_property
    def _charges(self) -> dict[int, list[ChargeRow]]:
        charges = defaultdict(list)
        for charge in ChargeRow.objects.all():
            charges[charge.version_id].append(charge)
        return charges

    @cached_property
    def _charts(self) -> tuple[EquivalentChart, ...]:
        return all_charts()

    def _build(self, schedule: Schedule) -> Tariff:
        published = [version for version in self._versions[schedule.pk] if version.is_published]
        return Tariff(
            code=schedule.code,
            name=schedule.name,
            unit=schedule.unit,
            versions=tuple(
                self._frozen(version, version.start_date, end_of(version, following))
                for version, following in zip_longest(published, published[1:])
            ),
            meter_optional=schedule.metering == Metering.OPTIONAL,
            charts=self._charts,
            cycle_months=schedule.cycle_months,
            unpriced="" if published else self._why_unpriced(schedule),
        )

    def _rows(self, version: ScheduleVersion) -> list[Row]:
        return [charge.as_row(version.citation) for charge in self._charges[version.pk]]

    def _frozen(self, version: ScheduleVersion, start: date, end: date) -> Version:
        terms = {name: getattr(version, name) for name in TERMS}
        terms |= {name: trimmed(value) for name, value in terms.items() if isinstance(value, Decimal)}
        return Version(start, end, Charges.of(self._rows(version)), **terms)

    def _why_unpriced(self, schedule: Schedule) -> str:
        drafts = self._versions[schedule.pk]
        if blanks := blank_prices([row for draft in drafts for row in self._rows(draft)]):
            return f"These rates of schedule {schedule.code} are still to be entered: {'; '.join(blanks)}."
        if drafts:
            return f"The rates of schedule {schedule.code} are a draft that has not been published."
        if schedule.needs_contract:
            return f"Schedule {schedule.code} has no price. The service needs its contract's own schedule."
        return f"The rates of schedule {schedule.code} are still to be entered."


def end_of(version: ScheduleVersion, following: ScheduleVersion | None) -> date:
    """The first day on which a published version is no longer in force."""
    own_end = version.last_date + DAY if version.last_date and version.last_date < date.max else date.max
    return min(own_end, following.start_date) if following else own_end
