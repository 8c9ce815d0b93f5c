from typing import Any

from core.commands import MeterbookCommand
from office.installation import upgrade


class Command(MeterbookCommand):
    help = "Brings the database up to the installed release. Safe to repeat."

    def handle(self, *args: Any, **options: Any) -> None:
        upgrade()
        self.stdout.write("The database is up to date.")
