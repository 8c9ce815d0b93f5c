from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import clock
from core.commands import MeterbookCommand
from core.figures import long_date
from rates.published.importing import TariffFile, import_tariffs


class Command(MeterbookCommand):
    help = "Turn published tariffs, in OWRS or URDB, into draft schedules. All the files go in, or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
        parser.add_argument("--publish", action="store_true", help="put the rates into force at once")
        parser.add_argument(
            "--from", dest="start", type=date.fromisoformat, metavar="YYYY-MM-DD", help="in place of the file's date"
        )

    def handle(self, *, files: list[Path], publish: bool, start: date | None, **options: Any) -> None:
        read = [TariffFile.at(path) for path in files]
        outcome = import_tariffs(read, clock.today(), start=start, publishing=publish)
        for warning in outcome.warnings:
            self.stderr.write(f"Warning: {warning}")
        for version, is_new in outcome.imported:
            state = f"{'published' if version.is_published else 'draft'} from {long_date(version.start_date)}"
            self.stdout.write(f"{version.schedule.code}: {state}{'' if is_new else ', already imported'}")
