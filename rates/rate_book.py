"""The printable rate book: every schedule, fee and tax in force on a day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from core.figures import long_date
from core.pdf import render_pdf
from rates.history import in_force
from rates.meter_equivalents import CAPS, CHART
from rates.models.policy import CityTax
from rates.models.schedules import Schedule
from rates.models.versions import ScheduleVersion
from rates.policy import Policy
from rates.pricing.attributes import LABELS
from rates.pricing.rows import TABLES, Row
from rates.utility import letterhead
from rates.wording import Figure, availability, billing_terms, figures, pricing_terms


@dataclass(frozen=True)
class Entry:
    schedule: Schedule
    version: ScheduleVersion
    figures: list[Figure]
    # Each look-up table's heading and columns.
    tables: list[tuple[str, list[Row]]]
    terms: list[str]


def rate_book_pdf(on: date, policy: Policy) -> bytes:
    return render_pdf("rates/rate_book.html", rate_book(on, policy))


def rate_book(on: date, policy: Policy) -> dict[str, Any]:
    schedules = Schedule.objects.prefetch_related("versions__charges", "available_in")
    versions = [version for schedule in schedules if (version := in_force(schedule, on))]
    # What holds for every schedule is said once.
    shared = [
        term
        for term in (billing_terms(versions[0]) if versions else ())
        if all(term in billing_terms(each) for each in versions)
    ]
    cities = sorted({tax.city.casefold() for tax in CityTax.objects.all()})
    return {
        "utility": letterhead(policy, on),
        "title": f"Rate book for {long_date(on)}",
        "shared_terms": shared,
        "entries": [_entry(version, shared) for version in versions],
        "equivalents": policy.optional(CHART, on),
        "caps": policy.optional(CAPS, on),
        "fees": sorted(policy.fees(on), key=lambda fee: fee.name),
        "taxes": [tax for city in cities if (tax := policy.city_tax(city, on))],
    }


def _entry(version: ScheduleVersion, said: list[str]) -> Entry:
    schedule = version.schedule
    terms = [*availability(schedule), *pricing_terms(version), *billing_terms(version)]
    if systems := schedule.available_in.all():
        terms.insert(0, f"For these water systems: {', '.join(system.name for system in systems)}.")
    return Entry(
        schedule=schedule,
        version=version,
        figures=[figure for figure in figures(version) if figure.basis not in TABLES],
        tables=list(_tables(version.rows())),
        terms=[term for term in terms if term not in said],
    )


def _tables(rows: list[Row]) -> Iterator[tuple[str, list[Row]]]:
    for basis in TABLES:
        if columns := sorted((row for row in rows if row.basis == basis), key=lambda row: row.over):
            yield LABELS[basis].removeprefix("nameplate "), columns
