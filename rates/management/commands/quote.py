from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core.commands import MeterbookCommand
from core.exports import write_csv
from rates.quotes import Quote, quote_file


class Command(MeterbookCommand):
    help = "Price each row of a spreadsheet, and print its id with its total or its error."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--file", type=Path, required=True, help="CSV, TSV or xlsx")

    def handle(self, *, file: Path, **options: Any) -> None:
        # All is priced before any is printed, so that a refused file prints nothing.
        write_csv(self.stdout, Quote._fields, list(quote_file(file)))
