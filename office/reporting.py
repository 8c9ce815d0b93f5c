"""Finds a report, and checks what it is asked for."""

from datetime import date

from core.figures import long_date
from core.refusals import Refusal
from core.reports import REPORTS, Asked, Report


class BadReport(Refusal):
    pass


def report_named(name: str) -> Report:
    for report in REPORTS:
        if report.name == name.lower():
            return report
    names = ", ".join(sorted(report.name for report in REPORTS))
    raise BadReport(f"There is no report called {name}. The reports are: {names}.")


def ask(report: Report, today: date, start: date | None = None, through: date | None = None) -> Asked:
    if (start or through) and not report.spans_days:
        raise BadReport(f"The {report.name} report shows how things stand today, so it takes no dates.")
    if start and report.as_of_a_day:
        raise BadReport(f"The {report.name} report is as of one day. Give the last day, and no first.")
    last_day = min(through or today, today)
    if start and start > last_day:
        raise BadReport(f"The first day cannot be after the last, {long_date(last_day)}.", field="start")
    return Asked(last_day, start)
