from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.utils import formats, timezone

from core.commands import MeterbookCommand
from office.backups.restoring import restore


class Command(MeterbookCommand):
    help = "Fills an empty database, SQLite or PostgreSQL, from a backup of either. Then runs `verify`."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        made_at = formats.localize(timezone.localtime(restore(options["file"])))
        self.stdout.write(f"Restored everything as it stood on {made_at}.")
        call_command("verify", stdout=self.stdout)
