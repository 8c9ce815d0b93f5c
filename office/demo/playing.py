"""Plays the town's days in order: the daily job, payments, the stories, the month's reads and bills, and the mail."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import chain, islice

from django.db import connection, transaction

from billing.balances import standings
from billing.models.bills import Bill
from billing.models.payments import Method
from billing.payments import record_payments
from billing.runs import finish, start_drafting, start_posting
from core.batches import batches
from core.money import ZERO, Money, usd
from core.periods import DAY
from core.refusals import Refusal
from core.topics import import_topics
from office.daily import run_day
from office.demo.mail_room import send_the_mail
from office.demo.meter_reader import read_meters
from office.demo.stories import SITUATIONS, Situation, Story
from office.demo.town import NoSuchAccount, Town
from office.models.demo import Example

METHODS = (Method.CHECK, Method.CHECK, Method.CARD, Method.CARD, Method.CASH)
LARGE_PAYMENT = usd(2000)
LATE_SHARE = 0.03
BATCH = 2000


@dataclass
class Telling:
    situation: Situation
    steps: Story
    wakes: date


class Play:
    def __init__(self, town: Town) -> None:
        self.town = town
        self.tellings: list[Telling] = []
        self.paydays: dict[date, list[int]] = defaultdict(list)
        # The ids of the accounts that are in no story.
        self.crowd: set[int] = set()
        # A sentence for each story that the rules would not let finish.
        self.cut_short: list[str] = []

    def run(self, accounts: int) -> None:
        town = self.town
        self._cast()
        self._settle_the_rest(accounts - len(town.taken))
        while town.day < town.today:
            town.day += DAY
            run_day(town.day, town.day)
            self._pay()
            for telling in self.tellings:
                self._tell(telling)
            if town.day in town.read_dates:
                read_meters(town)
            if town.day in town.bill_dates:
                finish(start_posting(finish(start_drafting(town.day)), town.day, with_documents=False))
            self._choose_paydays()
            if town.day < town.today:
                send_the_mail(town)

    def _cast(self) -> None:
        import_topics("office.demo.situations")
        town = self.town
        for situation in sorted(SITUATIONS, key=lambda each: each.tell.__module__):
            if situation.needs and not town.policy.optional(situation.needs, town.today):
                continue
            taken, telling = len(town.taken), Telling(situation, _steps(situation, town), town.day)
            try:
                self._tell(telling)
            except NoSuchAccount:
                del town.taken[taken:]
                continue
            self.tellings.append(telling)
            account = next(iter(town.taken[taken:]), None)
            # One that has ended already, with no account, found nothing to do at this utility.
            if situation.summary and (account or telling.wakes < date.max):
                Example.objects.create(topic=situation.topic, summary=situation.summary, account=account)

    def _tell(self, telling: Telling) -> None:
        try:
            while telling.wakes <= self.town.day:
                with transaction.atomic():
                    telling.wakes = next(telling.steps, date.max)
        except Refusal as refusal:
            telling.wakes = date.max
            self.cut_short.append(f"{telling.situation.name} stopped on {self.town.day}: {refusal}")

    def _settle_the_rest(self, many: int) -> None:
        """The kinds in order, as far as there is room, and then more of each by its share."""
        town, kinds = self.town, self.town.plan.kinds
        by_share = town.random.choices(kinds, [kind.share for kind in kinds], k=many)
        for batch in batches(islice(chain(kinds, by_share), many), BATCH):
            self.crowd.update(account.pk for account in town.settler.settle(batch))
        if connection.vendor == "postgresql":
            # The planner has not seen these rows, and would take the tables for empty.
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")

    def _choose_paydays(self) -> None:
        town = self.town
        bills = Bill.objects.filter(date=town.day, account__closed_date=None).order_by("id")
        for account_id, due_date in bills.values_list("account_id", "due_date"):
            if account_id in self.crowd and town.random.random() < LATE_SHARE:
                payday = due_date + DAY * town.random.randint(1, 8)
            else:
                payday = town.day + DAY * town.random.randint(1, max((due_date - town.day).days, 1))
            self.paydays[payday].append(account_id)

    def _pay(self) -> None:
        town = self.town
        paying = (each for each in self.paydays.pop(town.day, ()) if each not in town.unpaying_account_ids)
        for batch in batches(paying, BATCH):
            owing = [(pk, each.owed) for pk, each in standings(batch, town.day).items() if each.owed > ZERO]
            record_payments((town.payment(pk, owed, _method(pk, owed)) for pk, owed in owing), town.day)


def _method(account_id: int, amount: Money) -> Method:
    return Method.ACH if amount > LARGE_PAYMENT else METHODS[account_id % len(METHODS)]


def _steps(situation: Situation, town: Town) -> Iterator[date]:
    yield from situation.tell(town) or ()
