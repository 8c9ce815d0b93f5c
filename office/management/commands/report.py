from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from typing import Any

from core import clock
from core.commands import MeterbookCommand
from core.exports import write_csv
from core.reports import REPORTS
from office.reporting import ask, report_named


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"a date looks like 2026-06-30, not {text}") from None


class Command(MeterbookCommand):
    help = "Prints a report as CSV, as of today. With no name, lists the reports."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?")
        parser.add_argument("--from", dest="start", type=iso_date, metavar="DATE", help="the first day to cover")
        parser.add_argument("--through", type=iso_date, metavar="DATE", help="the last day to cover")

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["name"]:
            for each in sorted(REPORTS, key=lambda each: each.name):
                self.stdout.write(f"{each.name:24}{each.description}")
            return
        report = report_named(options["name"])
        rows = report.rows(ask(report, clock.today(), options["start"], options["through"]))
        write_csv(self.stdout, report.columns, rows)
