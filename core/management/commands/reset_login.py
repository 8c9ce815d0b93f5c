from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User

from core.commands import MeterbookCommand
from core.logins import set_password
from core.management.passwords import ask_for_password
from core.refusals import Refusal
from core.two_factor import remove_authenticator


class Command(MeterbookCommand):
    help = "Gives a login a new password and ends its lock-out, for when no manager can."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--lost-phone", action="store_true", help="Also turn off its two-factor login.")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (user := User.objects.filter(username=options["username"]).first()):
            raise Refusal(f"There is no login called {options['username']}.")
        set_password(user, ask_for_password(user), f"Set a new password for {user.username}")
        if options["lost_phone"]:
            remove_authenticator(user)
        self.stdout.write(f"{user.username} has a new password.")
