"""A year of random events, in which a reckless clerk keeps trying to disconnect people."""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from itertools import count
from random import Random

import pytest

from accounts.models.services import Disconnection
from billing.balances import standing
from billing.models.ledger import LedgerEntry
from collections_app.heat.recording import confirm_day, enter_alert
from collections_app.models.notices import Notice
from collections_app.protections.disputes import decide_dispute
from collections_app.protections.medical import place_medical_hold
from collections_app.shutoff.ordering import order_shutoffs
from collections_app.shutoff.reconnection import order_reconnections
from core.money import ZERO
from core.periods import month_of
from core.refusals import Refusal
from core.routines import DAILY_STEPS
from tests import make
from tests.collecting import agree, at, bounce, dispute, finish
from tests.collections.judge import Judge, doubled

FIRST_DAY = date(2026, 6, 30)
STEPS = ("Arrangements ended or rescheduled", "Late fees", "Disconnection notices", "Second and tenants' notices")


class Year:
    def __init__(self, schedule, judge, manager, seed):
        self.judge, self.manager, self.random = judge, manager, Random(seed)
        self.services = [make.service(schedule, billed_through="2026-05-31", metered=False) for _ in range(6)]
        self.moments, self.seen_notice, self.last_run = count(1), 0, FIRST_DAY
        self.bill_dates, self.payments, self.disputes, self.orders = [], [], [], []
        self.tally, self.unlawful = Counter(), []

    def live(self, today):
        if today == month_of(today).last_day:
            self.bill(today)
        # The office skips days, so that the job has to catch up.
        if self.random.random() < 0.75:
            return
        self.run_job(today)
        if self.random.random() < 0.85:
            confirm_day(today)
            self.judge.checked.add(today)
        self.try_to_order(today)
        events = (self.pay, self.bounce, self.alert, self.fall_ill, self.argue, self.arrange)
        self.random.choices(events, (14, 2, 1, 1, 3, 1))[0](self.random.choice(self.services), today)
        self.try_to_disconnect(today)

    def home(self, account_id):
        return self.judge.households[account_id]

    def bill(self, today):
        self.bill_dates.append(today)
        for account_id, bill in make.bill_month(today).items():
            shown = LedgerEntry.objects.filter(account=account_id, kind="fee", id__lte=bill.ledger_mark)
            charged = sum(fee.amount.amount for fee in shown) + sum(
                b.new_charges.amount for b in bill.account.bills.all()
            )
            bills = self.home(account_id).bills
            bills.append((bill.due_date, charged - sum(amount for _, amount in bills)))
        self.read_the_mail()

    def run_job(self, today):
        for passed in range(1, (today - self.last_run).days + 1):
            for step in DAILY_STEPS:
                if step.name in STEPS:
                    step.run(self.last_run + timedelta(passed), today)
        self.last_run = today
        self.read_the_mail(today)

    def read_the_mail(self, today=None):
        for notice in Notice.objects.filter(pk__gt=self.seen_notice).order_by("pk"):
            assert notice.date == (today or self.bill_dates[-1])
            moment = (notice.date, next(self.moments))
            self.home(notice.account_id).notices.append(
                (moment, notice.kind, notice.amount.amount, notice.disconnect_date)
            )
            self.seen_notice = notice.pk

    def pay(self, service, today, share=None):
        owed = standing(service.account, today).owed
        if owed > ZERO:
            payment = make.payment(service.account, today, owed.amount / (share or self.random.choice((1, 1, 2, 5))))
            entry = [(today, next(self.moments)), payment.amount.amount, False]
            self.home(service.account_id).payments.append(entry)
            self.payments.append((payment, entry))

    def bounce(self, service, today):
        if self.payments:
            payment, entry = self.payments.pop()
            bounce(payment, today)
            entry[2] = True

    def alert(self, service, today):
        days = [today + timedelta(ahead) for ahead in range(self.random.randint(0, 2), 5)]
        enter_alert("Heat Advisory", days[0], days[-1], at(today))
        self.judge.hot.update(days)
        self.judge.checked.add(today)

    def fall_ill(self, service, today):
        place_medical_hold(service.account, "emergency", today, source="The customer")
        self.home(service.account_id).emergencies.append(today)

    def argue(self, service, today):
        if self.disputes:
            raised, entry = self.disputes.pop()
            decide_dispute(raised, "denied", "The bill is right.", today, by=self.manager)
            entry[1] = today
        else:
            self.disputes.append((dispute(service.account, 0, today), entry := [today, None]))
            self.home(service.account_id).disputes.append(entry)

    def arrange(self, service, today):
        if past_due := standing(service.account, today).past_due:
            made = agree(service.account, past_due, 3, today + timedelta(20), today, self.manager)
            installments = [(each.due_date, each.amount.amount) for each in made.installments.all()]
            self.home(service.account_id).arrangements.append((today, installments))

    def try_to_order(self, today):
        noticed = set(Notice.objects.standing().values_list("account", flat=True))
        service = self.random.choice([each for each in self.services if each.account_id in noticed] or self.services)
        try:
            self.orders += order_shutoffs([service], today + timedelta(self.random.choice((0, 0, 2))), at(today))
        except Refusal:
            self.tally["refused"] += 1

    def try_to_disconnect(self, today):
        for order in list(self.orders):
            with suppress(Refusal):
                finish(order, today)
                self.tally["disconnected"] += 1
                if objections := self.judge.objections(order.account_id, today):
                    self.unlawful.append((order.account_id, today, objections))
                self.pay(order.service, today, share=1)
                finish(order_reconnections([order.service], today, at(today), urgent=True, fee_arranged=True)[0], today)
            if not order.is_pending:
                self.orders.remove(order)


@pytest.mark.parametrize(
    ("utility", "schedule", "rules"), [("pend_oreille", "W-SUNVALE", (10, False)), ("iliad", "3", (8, True))]
)
def test_a_year_has_no_unlawful_shut_off_and_no_double_fee(request, staff, utility, schedule, rules):
    request.getfixturevalue(utility)
    year = Year(schedule, Judge(*rules), staff("manager"), seed=5)
    for passed in range(365):
        year.live(FIRST_DAY + timedelta(passed))

    assert year.unlawful == []
    assert Disconnection.objects.count() == year.tally["disconnected"] >= 5
    assert year.tally["refused"] >= 20
    fees = list(LedgerEntry.objects.filter(code="late").values_list("account", "date"))
    assert len(fees) > 30
    assert doubled(fees, lambda on: sum(billed < on for billed in year.bill_dates)) == []


def test_the_judge_objects_to_a_shut_off_one_day_early():
    judge = Judge(10, False, checked={date(2026, 8, 13), date(2026, 8, 17)})
    judge.households[1].bills.append((date(2026, 7, 20), 100))
    judge.households[1].notices.append(((date(2026, 7, 31), 1), "disconnect", 100, date(2026, 8, 13)))
    assert (judge.objections(1, date(2026, 8, 13)), judge.objections(1, date(2026, 8, 17))) == (["notice"], [])
