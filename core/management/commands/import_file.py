from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from core import clock
from core.commands import MeterbookCommand
from core.imports.importer import IMPORTERS, UnknownKind, importer_for
from core.imports.loading import Listener, import_file
from core.refusals import Refusal


class Command(MeterbookCommand):
    help = "Imports a file. One bad row keeps the whole file out, and each is named with its line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", help=", ".join(importer.kind for importer in IMPORTERS if not importer.answers))
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="Check the file, and change nothing.")
        parser.add_argument("--skip-bad", action="store_true", help="Import the good rows, and list the bad ones.")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="NAME=HEADING",
            help="Say which heading holds a column, or with NAME= that none does. It is remembered.",
        )

    def handle(self, *, kind: str, file: Path, dry_run: bool, skip_bad: bool, column: list[str], **_: Any) -> None:
        if importer_for(kind).answers:
            raise UnknownKind(f"A file of {kind} is not imported. Give it to its own command, or upload it.")
        choices = {name.strip().lower(): heading for name, _sign, heading in (each.partition("=") for each in column)}
        listener = Listener(tell=self.stderr.write)
        record = import_file(
            kind, file, clock.today(), dry_run=dry_run, skip_bad=skip_bad, choices=choices, listener=listener
        )
        for note in record.findings["notes"]:
            self.stderr.write(note)
        if record.refusal:
            raise Refusal(record.refusal)
        self.stdout.write(f"{'Dry run, nothing changed' if dry_run else 'Imported'}: {record.counts}.")
        for label, figure in record.findings["totals"]:
            self.stdout.write(f"{label}: {figure}")
