from argparse import ArgumentParser
from io import StringIO
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from core.commands import MeterbookCommand
from office.demo.logins import demo_logins
from office.installation import upgrade
from office.production import PRODUCTION_CHECKS
from office.serving import CannotServe, listen, serve, sole_use_of_data_folder
from rates.models.utility import Utility
from rates.utility import is_demo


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
                call_command("demo", stdout=StringIO())
            self.check(tags=[PRODUCTION_CHECKS])
            self.logins = demo_logins() if is_demo() else []
            connection.close()
            serve(listener, self.announce)
        self.stdout.write("Meterbook has stopped.")

    def announce(self, address: str) -> None:
        self.stdout.write(f"\nMeterbook is running at {address}\nIts data is in {settings.DATA_DIR}\n\n")
        for role, username, password in self.logins:
            self.stdout.write(f"  {role.label:34}{username:18}{password}")
        self.stdout.write("\nCtrl-C stops it.")
        self.stdout.flush()
