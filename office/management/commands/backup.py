from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from core.commands import MeterbookCommand
from office.backups.making import back_up


class Command(MeterbookCommand):
    help = "Writes the database and the documents to one file, and prints its path. Meterbook may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("target", type=Path, metavar="FILE-OR-FOLDER")
        parser.add_argument("--no-documents", action="store_true", help="Where their storage has backups of its own.")

    def handle(self, *args: Any, **options: Any) -> None:
        backup = back_up(options["target"], with_documents=not options["no_documents"])
        self.stdout.write(str(backup.path))
        self.stderr.write(
            f"It holds the database and {backup.documents:,} documents, but no key. Restoring it needs "
            f"{settings.ENCRYPTION_KEY_FILE or 'METERBOOK_ENCRYPTION_KEYS'}: keep a copy, apart from the backups.",
            style_func=str,
        )
