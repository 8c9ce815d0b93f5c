"""Fills a database that has no customers with an invented town."""

from datetime import date

from django.conf import settings
from django.db import transaction

from accounts.models.customers import Customer
from core.actor import acting_as
from core.models.audit import audit
from core.periods import add_months
from core.refusals import Refusal
from office.demo.figures import bring_policy_forward, bring_rates_forward
from office.demo.logins import add_demo_logins
from office.demo.plans import read_plan
from office.demo.playing import Play
from office.demo.town import Town
from rates.models.utility import Utility
from rates.pack_loading import load_pack
from rates.samples import fill_sample_figures
from rates.tariffs import RateBook
from rates.utility import is_demo

# What is left is for ordinary accounts, however small the town.
SHARE_FOR_STORIES = 0.8


class NotADemo(Refusal):
    pass


def is_loaded() -> bool:
    """Refuses production, and a database whose customers are real."""
    if settings.PRODUCTION:
        raise NotADemo("The demo has logins that everyone knows, so it cannot be loaded in production.")
    has_customers = Customer.objects.exists()
    if has_customers and not is_demo():
        raise NotADemo("This database has real customers. Set METERBOOK_DATA to an empty folder for the demo.")
    return has_customers


@transaction.atomic
def load_demo(pack: str, today: date, accounts: int) -> list[str] | None:
    """All or nothing. Returns a sentence for each story that was cut short, or None if it was loaded before."""
    load_pack(pack)
    utility = Utility.objects.select_for_update().get()
    if is_loaded():
        return None
    with acting_as("demo"):
        utility.is_demo = True
        utility.save()
        add_demo_logins()
        fill_sample_figures(today)
        town = Town(read_plan(pack), today, room=int(accounts * SHARE_FOR_STORIES))
        _fill_missing_dates(town)
        play = Play(town)
        play.run(accounts)
        audit(f"Loaded the demo's {accounts:,} invented accounts")
    return play.cut_short


def _fill_missing_dates(town: Town) -> None:
    book = RateBook()
    for schedule in dict.fromkeys(plan.schedule for kind in town.plan.kinds for plan in kind.services):
        bring_rates_forward(schedule, add_months(town.first_day, -12 if schedule.billing_month else 0), book)
    bring_policy_forward(town.first_day)
