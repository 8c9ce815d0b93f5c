from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from core.commands import MeterbookCommand
from office.installation import upgrade
from office.serving import CannotServe, listen, serve, sole_use_of_data_folder
from rates.models.utility import Utility


class Command(MeterbookCommand):
    help = "Runs the web server, the worker and the scheduler together, on this machine's loopback address."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port.")
        parser.add_argument("--demo", action="store_true", help="Load the demo if no utility is set up yet.")

    def handle(self, *args: Any, **options: Any) -> None:
        with sole_use_of_data_folder(), listen(options["port"]) as listener:
            upgrade()
            if not Utility.objects.exists():
                if not options["demo"]:
                    raise CannotServe("No utility is set up yet. Run `setup` or `demo` first.")
                call_command("demo")
            self.logins: list[tuple[str, str, str]] = []
            connection.close()
            serve(listener, self.announce)
        self.stdout.write("Meterbook has stopped.")

    def announce(self, address: str) -> None:
        self.stdout.write(f"\nMeterbook is running at {address}\nIts data is in {settings.DATA_DIR}\n\n")
        self.stdout.write("Ctrl-C stops it.")
        self.stdout.flush()
