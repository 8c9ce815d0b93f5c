from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from accounts.models.customers import Account
from core import clock
from core.commands import MeterbookCommand
from office.demo.loading import is_loaded, load_demo
from office.demo.logins import demo_logins
from office.demo.plans import demo_packs, usual_pack
from office.installation import upgrade
from rates.models.utility import Utility


def at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"give a whole number, 1 or more, not {text}")
    return int(text)


class Command(MeterbookCommand):
    help = "Sets up a utility with invented customers, their history and this month's reads."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--utility", choices=demo_packs(), help=f"{usual_pack()}, unless another is set up")
        parser.add_argument("--accounts", type=at_least_one, default=300, metavar="N")

    def handle(self, *args: Any, **options: Any) -> None:
        today = clock.today()
        upgrade()
        if not is_loaded():
            self.stderr.write("Inventing a town, and playing its last few months…", style_func=str)
        pack = options["utility"] or Utility.objects.values_list("pack", flat=True).first() or usual_pack()
        cut_short = load_demo(pack, today, options["accounts"])
        for sentence in cut_short or ():
            self.stderr.write(sentence)
        state = "was loaded already" if cut_short is None else "is loaded"
        self.stdout.write(f"The demo {state}: {Account.objects.count():,} accounts at {pack}.")
        for role, username, password in demo_logins():
            self.stdout.write(f"  {role.label:34}{username:18}{password}")
