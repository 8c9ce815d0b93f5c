from datetime import date

import pytest

from billing.balances import standing
from billing.models.ledger import ClosedMonth
from billing.models.payments import Method, Payment
from billing.payments import take_payment
from core.imports import loading
from core.money import usd
from tests import make
from tests.files import counts, load, problems, totals, warnings

TODAY = date(2026, 6, 30)
HEADER = "account,date,amount,method,reference\n"


@pytest.fixture
def account(installed):
    return make.account("0042")


def pay(*rows, **options):
    return load("payments", HEADER + "\n".join(rows), **options)


def test_payments_tie_to_the_ledger(account):
    record = pay('0042,6/29/2026,"$1,000.10",Money Order,77', "0042,2026-06-30,0.20,,")
    assert totals(record) == {"Payments": "$1,000.30", "Posted to cash in the ledger": "$1,000.30"}
    assert standing(account, TODAY).balance == usd("-1000.30")
    assert list(Payment.objects.order_by("pk").values_list("method", flat=True)) == [
        Method.MONEY_ORDER,
        Method.UNSTATED,
    ]


@pytest.mark.parametrize("batch", [1, 1000])
def test_two_equal_payments_both_count_and_a_resent_file_pays_once(account, monkeypatch, batch):
    monkeypatch.setattr(loading, "BATCH", batch)
    twenty = "0042,2026-06-29,20,cash,"
    assert counts(pay(twenty, twenty)) == (2, 0, 0)
    assert counts(pay("0042,6/29/26,$20.00,CASH,", twenty)) == (0, 2, 0)
    assert counts(pay(twenty, twenty, twenty)) == (1, 2, 0)
    assert standing(account, TODAY).balance == usd(-60)


def test_one_check_pays_once_however_it_arrives(account):
    at_counter = Payment(key="form", account=account, date=TODAY, amount=usd(30), method=Method.CHECK, reference="0551")
    take_payment(at_counter, TODAY)
    record = pay("0042,2026-06-30,30,,551", "0042,2026-06-30,30,check,552", "0042,2026-06-30,30,check,552")
    assert counts(record) == (1, 2, 0)
    assert "same reference, so it is paid once" in warnings(record)
    assert standing(account, TODAY).balance == usd(-60)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("42,2026-06-29,5,,", "there is 0042. A spreadsheet may have stripped its leading zeros"),
        ("43,2026-06-29,5,,", "account “43”: There is no such account."),
        ("0042,2026-07-01,5,,", "in the future"),
        ("0042,2026-06-29,(5.00),,", "more than $0.00"),
        ("0042,2026-06-29,0,,", "more than $0.00"),
        ("0042,2026-06-29,5.005,,", "fraction of a cent"),
        ("0042,2026-06-29,5,barter,", "Write cash, check"),
        ("0042,2026-05-31,5,,", "The books for May 2026 are closed"),
    ],
)
def test_a_bad_row_stops_the_good_ones(account, row, cause):
    ClosedMonth.objects.create(month=date(2026, 5, 1))
    record = pay("0042,2026-06-01,10,,", row)
    assert problems(record).startswith("line 3: ")
    assert cause in problems(record)
    assert not Payment.objects.exists()


def test_a_file_may_be_resent_after_its_month_has_closed(account):
    pay("0042,2026-05-29,5,,")
    ClosedMonth.objects.create(month=date(2026, 5, 1))
    assert counts(pay("0042,2026-05-29,5,,")) == (0, 1, 0)
