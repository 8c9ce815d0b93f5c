"""Judges a simulated year from its own diary. It shares no code with Meterbook, and does its own date arithmetic."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

HOLIDAYS = {
    date.fromisoformat(each)
    for each in (
        *("2026-07-03", "2026-09-07", "2026-11-11", "2026-11-26", "2026-11-27", "2026-12-25", "2027-01-01"),
        *("2027-01-18", "2027-02-15", "2027-05-31", "2027-06-18", "2027-07-05"),
    )
}


def business_days(after, before):
    """How many lie strictly between two days."""
    days = (after + timedelta(passed) for passed in range(1, (before - after).days))
    return sum(each.weekday() < 5 and each not in HOLIDAYS for each in days)


@dataclass
class Household:
    # [moment, amount, whether it bounced]. A moment is (day, a count that orders that day's events).
    payments: list = field(default_factory=list)
    # (moment, kind, amount, the disconnection date that it names)
    notices: list = field(default_factory=list)
    # (due date, amount) of each bill, with the fees that it shows.
    bills: list = field(default_factory=list)
    # (day, the installments as (due date, amount))
    arrangements: list = field(default_factory=list)
    # [raised, decided]
    disputes: list = field(default_factory=list)
    emergencies: list = field(default_factory=list)

    def paid(self, since=(date.min, 0)):
        return sum(amount for moment, amount, bounced in self.payments if moment > since and not bounced)

    def past_due(self, on):
        return sum(amount for due, amount in self.bills if due < on) - self.paid()


@dataclass
class Judge:
    notice_days: int
    # The stricter water tariff: a second notice, an expiry and no holiday eves.
    two_notices: bool
    hot: set = field(default_factory=set)
    checked: set = field(default_factory=set)
    households: dict = field(default_factory=lambda: defaultdict(Household))

    def objections(self, account, on):
        home = self.households[account]
        eve = self.two_notices and on + timedelta(1) in HOLIDAYS
        found = {
            "day": on.weekday() > 3 or on in HOLIDAYS or eve,
            "heat": on in self.hot or on not in self.checked,
            "medical": any(business_days(each, on) < 5 for each in home.emergencies),
            "dispute": any(decided is None or decided >= on for _, decided in home.disputes),
            "nothing past due": home.past_due(on) <= 0,
            "arrangement": bool(home.arrangements) and self._never_missed(home, on),
            "notice": not any(self._is_good(notice, home, on) for notice in home.notices),
        }
        return [name for name, objects in found.items() if objects]

    def _never_missed(self, home, on):
        agreed, installments = home.arrangements[-1]
        days = (agreed + timedelta(passed) for passed in range((on - agreed).days + 1))
        for day in days:
            paid = sum(amount for (dated, _), amount, bounced in home.payments if dated < day and not bounced)
            billed = sum(amount for due, amount in home.bills if due < day)
            if billed - paid > sum(amount for due, amount in installments if due >= day):
                return False
        return True

    def _is_good(self, notice, home, on):
        moment, kind, amount, named = notice
        served = moment[0]
        if kind != "disconnect" or amount < 25 or home.paid(since=moment) >= amount:
            return False
        if on < named or business_days(served, on) < self.notice_days:
            return False
        arranged = any(agreed >= served for agreed, _ in home.arrangements)
        if not self.two_notices:
            return not arranged
        seconds = [each[0][0] for each in home.notices if each[1] == "second" and each[0] > moment]
        in_time = business_days(named, on) < 10 and any(business_days(each, on) >= 3 for each in seconds)
        return arranged or in_time


def doubled(fees, cycle_of):
    """`fees` are (account, day). Returns those that share a cycle."""
    return [cycle for cycle, many in Counter((account, cycle_of(on)) for account, on in fees).items() if many > 1]
