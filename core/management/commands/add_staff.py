from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User

from core.commands import MeterbookCommand
from core.duties import Role
from core.management.passwords import ask_for_password
from core.staff import add_staff


class Command(MeterbookCommand):
    help = "Adds a login, such as the first manager's. The password is asked for, or read from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--name", default="", help="First and last, in quotes.")
        parser.add_argument("--email", default="")

    def handle(self, *args: Any, **options: Any) -> None:
        username, role = options["username"], Role(options["role"])
        first_name, _, last_name = options["name"].partition(" ")
        details = {"first_name": first_name, "last_name": last_name, "email": options["email"]}
        add_staff(username, role, password=ask_for_password(User(username=username, **details)), **details)
        self.stdout.write(f"Added {username} as {role.label.lower()}.")
