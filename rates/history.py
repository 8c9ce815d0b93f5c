"""A schedule's versions through time."""

from dataclasses import dataclass
from datetime import date
from itertools import zip_longest

from rates.models.schedules import Schedule
from rates.models.versions import ScheduleVersion
from rates.tariffs import end_of
from rates.wording import dates_in_force


@dataclass(frozen=True)
class Standing:
    version: ScheduleVersion
    dates: str
    state: str

    @property
    def tone(self) -> str:
        return {"In force": "good", "Draft": "warn"}.get(self.state, "")


def history(schedule: Schedule, today: date) -> list[Standing]:
    """Latest first. It makes no query if the schedule's versions were prefetched."""
    versions = list(schedule.versions.all())
    published = [version for version in versions if version.is_published]
    standings = [Standing(each, dates_in_force(each, None), "Draft") for each in versions if not each.is_published]
    for version, following in zip_longest(published, published[1:]):
        begun, ended = version.start_date <= today, end_of(version, following) <= today
        state = "Ended" if ended else "In force" if begun else "To come"
        standings.append(Standing(version, dates_in_force(version, following), state))
    return sorted(standings, key=lambda standing: standing.version.start_date, reverse=True)


def in_force(schedule: Schedule, on: date) -> ScheduleVersion | None:
    return next((each.version for each in history(schedule, on) if each.state == "In force"), None)
