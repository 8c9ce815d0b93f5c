"""Any sequence of bills, payments, returns, rebills and refunds keeps `verify` true, and the balance right."""

from itertools import count

from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from accounts.models.meters import Read
from accounts.reads import correct_read
from billing.balances import standing
from billing.cashiering.reversals import ReturnCause, return_payment
from billing.corrections import Request, cancel_and_rebill, difference_of, preview
from billing.models.payments import Payment
from billing.refunds import refundable, request_refund
from core.money import ZERO, total, usd
from core.periods import add_months
from tests import make


class Office(RuleBasedStateMachine):
    def __init__(self, clerk, taken):
        super().__init__()
        self.clerk, self.taken = clerk, taken
        self.savepoint = transaction.savepoint()
        self.today = make.day("2026-06-28")
        self.service = make.service(billed_through="2026-05-28")
        self.account = self.service.account
        make.service("L-70LED", self.account, billed_through="2026-05-28")
        make.read(self.service, self.today, 800)
        make.bill_month(self.today)
        self.register, self.keys = 800, count()
        # What the customer has paid, less fees and refunds, counted apart from the ledger.
        self.paid_in = ZERO

    def teardown(self):
        # Nothing posted can change, so a fault made at any step is still there at the end.
        faults = make.faults()
        transaction.savepoint_rollback(self.savepoint)
        assert faults == []

    @rule(used=st.none() | st.integers(0, 2500))
    def month_end(self, used):
        self.today = add_months(self.today, 1)
        self.register += used or 700
        if used is not None:
            make.read(self.service, self.today, self.register)
        make.bill_month(self.today)
        self.taken.add("bill")

    @rule(cents=st.integers(1, 30_000))
    def pay(self, cents):
        self.paid_in += make.payment(self.account, self.today, usd(cents) / 100).amount
        self.taken.add("pay")

    @precondition(lambda self: Payment.objects.standing().exists())
    @rule(which=st.integers(0, 9))
    def payment_comes_back(self, which):
        payments = Payment.objects.standing().order_by("id")
        payment = payments[which % len(payments)]
        return_payment(payment, self.today, cause=ReturnCause.INSUFFICIENT_FUNDS)
        self.paid_in -= payment.amount + usd(25)
        self.taken.add("return")

    @rule(which=st.integers(0, 9), share=st.integers(0, 100))
    def correct_a_read(self, which, share):
        reads = list(Read.objects.standing().order_by("date"))
        place = which % len(reads)
        wrong, floor = reads[place], reads[place - 1].value if place else 0
        value = floor + (wrong.value - floor) * share // 100
        correct_read(wrong, Read(meter=wrong.meter, date=wrong.date, value=value), "Misread", self.today)
        if bill := self.account.bills.standing().filter(services__end_date=wrong.date).first():
            request = Request(bill, reason="Misread")
            cancel_and_rebill(request, difference_of(preview(request, self.today)), self.clerk, self.today)
            self.taken.add("rebill")

    @precondition(lambda self: refundable(self.account, self.today))
    @rule()
    def refund(self):
        amount = min(refundable(self.account, self.today), usd(60))
        key = f"refund:{next(self.keys)}"
        refund = request_refund(self.account, self.today, reason="Asked", by=self.clerk, key=key, amount=amount)
        self.paid_in -= amount if refund.entry else ZERO
        self.taken.add("refund")

    @invariant()
    def the_balance_is_right(self):
        billed = total(bill.new_charges for bill in self.account.bills.standing())
        assert standing(self.account, self.today).balance == billed - self.paid_in


def test_the_books_stay_true(pend_oreille, staff):
    clerk, taken = staff("clerk"), set()
    run_state_machine_as_test(lambda: Office(clerk, taken), settings=settings(max_examples=8, stateful_step_count=12))
    assert taken == {"bill", "pay", "return", "rebill", "refund"}
