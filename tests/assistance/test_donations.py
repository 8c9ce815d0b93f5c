import pytest

from accounts.models.documents import Document
from assistance.fund import fund
from assistance.giving.gifts import send_statements
from billing.balances import standing
from billing.cashiering.reversals import ReturnCause, return_payment
from billing.corrections import Request, cancel_and_rebill
from billing.models.payments import Payment
from billing.payments import take_payment
from core.money import ZERO, usd
from tests import make
from tests.households import enrolled, gift
from tests.make import day


@pytest.fixture
def donor(pend_oreille):
    """Billed $116.94 and six cents."""
    service = make.service()
    enrolled(service.account, "round-up")
    make.read(service, "2026-06-29", 1234)
    assert make.bill_month("2026-06-30")[service.account_id].amount_due == usd(117)
    yield service
    assert make.faults() == []


def july_bill(service):
    make.read(service, "2026-07-30", 1234 + 1000)
    return make.bill_month("2026-07-31")[service.account_id]


def test_it_counts_when_it_is_paid_and_stays_paid(donor):
    assert fund().balance == ZERO
    make.payment(donor.account, "2026-07-10", 117)
    assert fund().balance == usd("0.06")
    july_bill(donor)
    assert [debt.unpaid for debt in standing(donor.account, day("2026-08-21")).past_due_debts] == [usd("101.50")]


def test_what_is_unpaid_lapses_at_the_next_bill(donor):
    make.payment(donor.account, "2026-07-10", "116.96")
    assert standing(donor.account, day("2026-07-25")).past_due == ZERO
    bill = july_bill(donor)
    assert (bill.other_activity, bill.balance, fund().balance) == (usd("-0.04"), usd(102), usd("0.02"))


@pytest.mark.parametrize("after_next_bill", [False, True])
def test_a_returned_payment_never_makes_a_debt_of_it(donor, after_next_bill):
    payment = make.payment(donor.account, "2026-07-10", 117)
    if after_next_bill:
        july_bill(donor)
    return_payment(payment, day("2026-08-01"), cause=ReturnCause.INSUFFICIENT_FUNDS)
    assert (standing(donor.account, day("2026-08-01")).past_due, fund().balance) == (usd("116.94"), ZERO)


def test_a_cancelled_bills_credit_does_not_pay_it(donor, staff):
    [rebilled] = cancel_and_rebill(Request(donor.account.bills.get()), ZERO, staff("clerk"), day("2026-07-06"))
    assert (rebilled.corrected.balance, fund().balance) == (usd("116.94"), ZERO)


def test_a_pledge_and_round_up_leave_whole_dollars_and_a_credit_pays_them(donor):
    enrolled(donor.account, "monthly-gift", amount="2.25")
    make.payment(donor.account, "2026-07-10", 500)
    assert july_bill(donor).new_charges == usd(104)
    assert fund().balance == usd("2.56")


def test_each_donor_gets_one_yearly_statement(donor):
    payment = Payment(key="k", account=donor.account, date=day("2026-07-10"), amount=usd(117), method="check")
    take_payment(payment, payment.date, gifts={"stub": usd(5)})
    for amount in (100, 50):
        gift(amount, address="1 Club Rd\nNewport, WA 99156")
    for _ in range(2):
        assert send_statements(2026, day("2027-01-15")) == 2
    ours, theirs = Document.objects.filter(kind="donor-statement").order_by("id")
    assert "you gave $5.06" in ours.html
    assert "you gave $150.00" in theirs.html
