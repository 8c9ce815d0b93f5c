from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from core.commands import MeterbookCommand
from office.data_export import export_data


class Command(MeterbookCommand):
    help = "Writes every table as CSV, with the stored documents, to a new folder or .zip. Meterbook may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("target", type=Path, metavar="FOLDER-OR-ZIP")
        parser.add_argument("--no-documents", action="store_true", help="Only the tables.")

    def handle(self, *, target: Path, no_documents: bool, **options: Any) -> None:
        export = export_data(target, with_documents=not no_documents)
        self.stdout.write(f"{target}: {export}")
        self.stderr.write(
            "Identity and bank account numbers, passwords and two-factor keys are left out. "
            "The rest is not encrypted, so guard it as you do the database.",
            style_func=str,
        )
