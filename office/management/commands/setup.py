from argparse import ArgumentParser
from typing import Any

from core.commands import MeterbookCommand
from office.installation import set_up
from rates.pack_loading import pack_names


class Command(MeterbookCommand):
    help = "Creates the database and loads a utility's pack, with no customers."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--utility", required=True, choices=pack_names())

    def handle(self, *args: Any, **options: Any) -> None:
        pack = options["utility"]
        self.stdout.write(f"Set up for {pack}." if set_up(pack) else f"Already set up for {pack}, and now up to date.")
