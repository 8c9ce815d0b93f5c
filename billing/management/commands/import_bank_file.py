from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from billing.autopay.notices import apply_bank_file
from core import clock
from core.commands import MeterbookCommand
from core.exports import write_csv


class Command(MeterbookCommand):
    help = "Applies a NACHA file of returns and changes, and prints what was done with each."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="show what would be done, and change nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            applied = apply_bank_file(options["file"], clock.today())
            transaction.set_rollback(options["dry_run"])
        columns = ("code", "meaning", "name", "amount", "original_trace", "outcome")
        write_csv(self.stdout, columns, ([getattr(each, name) for name in columns] for each in applied.notices))
        self.stderr.write(f"{applied}{' Nothing was changed.' if options['dry_run'] else ''}")
