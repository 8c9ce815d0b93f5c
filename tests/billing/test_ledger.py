from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from billing.balances import accounts_owing, standing
from billing.fees import charge_fee
from billing.ledger import AlreadyReversed, MonthClosed, post, reversal
from billing.models.bills import Bill, BilledService, BillLine
from billing.models.ledger import ClosedMonth, EntryKind, LedgerEntry
from billing.statements import activity
from core.money import ZERO, usd
from rates.models.policy import CityTax
from tests import make
from tests.make import day

pytestmark = pytest.mark.usefixtures("pend_oreille")


def unpaid(account, on):
    return [debt.unpaid for debt in standing(account, day(on)).debts]


def billed_account():
    service = make.service("L-90LED", fixtures=10)
    make.bill_month("2026-06-30")
    return service.account


@pytest.mark.parametrize("model", [LedgerEntry, Bill, BilledService, BillLine])
@pytest.mark.parametrize("statement", ["UPDATE {} SET currency = 'USD'", "DELETE FROM {}"])
def test_the_database_refuses_to_change_what_is_posted(model, statement):
    billed_account()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement.format(model._meta.db_table))


def test_a_posted_bill_keeps_its_copy_of_the_name():
    account = billed_account()
    account.customer.name = "Renamed"
    account.customer.save()
    assert account.bills.get().name == "Pat Sample"


def test_cents_that_floats_cannot_hold_still_come_to_nothing():
    account = make.account()
    for amount in ("0.10", "0.20", "-0.30"):
        make.charge(account, "2026-06-01", amount)
    assert not accounts_owing(day("2026-07-01")).exists()


def test_the_due_date_itself_is_not_late():
    account = billed_account()
    assert [standing(account, day(on)).past_due for on in ("2026-07-20", "2026-07-21")] == [ZERO, usd(70)]


def test_payments_settle_the_oldest_debt_first_and_the_rest_is_a_credit():
    account = make.account()
    make.charge(account, "2026-06-01", 50, due="2026-06-20")
    make.charge(account, "2026-07-01", 70, due="2026-07-20")
    make.payment(account, "2026-07-02", 60)
    assert unpaid(account, "2026-07-01") == [usd(50), usd(70)]
    assert unpaid(account, "2026-07-02") == [usd(60)]
    make.payment(account, "2026-07-03", 100)
    assert (unpaid(account, "2026-07-03"), standing(account, day("2026-07-03")).balance) == ([], usd(-40))


def test_a_fee_between_bills_falls_due_with_the_next_and_shows_on_it():
    account = billed_account()
    make.payment(account, "2026-07-05", 70)
    charge_fee(account.pk, "field-service", day("2026-07-06"))
    assert standing(account, day("2026-07-30")).past_due == ZERO

    bill = make.bill_month("2026-07-31")[account.pk]

    assert (bill.previous_balance, bill.payments, bill.other_activity) == (usd(70), usd(-70), usd(100))
    assert [entry.kind for entry in activity([bill])[bill.pk]] == ["payment", "fee"]
    assert standing(account, day("2026-08-21")).past_due == usd(170)


def test_a_reversed_payment_brings_back_the_debt_with_its_age():
    account = billed_account()
    paid = make.payment(account, "2026-07-10", 70).entry
    post([reversal(paid, day("2026-07-25"), "Returned")])
    assert standing(account, day("2026-07-25")).past_due == usd(70)
    with pytest.raises(AlreadyReversed):
        post([reversal(paid, day("2026-07-26"), "Returned")])


def test_a_credit_goes_to_the_charge_that_it_names():
    account = make.account()
    make.charge(account, "2026-06-01", 50, due="2026-06-20")
    named = make.charge(account, "2026-07-01", 70, due="2026-07-20")
    make.charge(account, "2026-07-02", -80, settles=named)
    assert unpaid(account, "2026-07-02") == [usd(40)]


def test_a_donation_is_paid_last_and_is_never_past_due():
    account = make.account()
    make.charge(account, "2026-06-01", "0.40", kind=EntryKind.DONATION)
    make.charge(account, "2026-07-01", 70, due="2026-07-20")
    make.payment(account, "2026-07-02", 70)
    later = standing(account, day("2027-01-01"))
    assert (later.balance, later.past_due) == (usd("0.40"), ZERO)


def test_a_known_key_posts_nothing():
    account = make.account()
    for _ in range(2):
        charge_fee(account.pk, "field-service", day("2026-07-06"), key="visit:1")
    assert account.entries.count() == 1


def test_a_closed_month_takes_no_postings():
    ClosedMonth.objects.create(month=day("2026-06-01"))
    with pytest.raises(MonthClosed):
        make.charge(make.account(), "2026-06-30", 5)


def test_tax_agrees_to_the_cent_on_bill_ledger_and_reversal():
    CityTax.objects.create(city="Newport", percent=Decimal(6), citation="Ordinance 1")
    light = make.service("L-DOT")
    light.premises.in_city = True
    light.premises.save()
    for _ in range(2):
        make.service("L-DOT", light.account, premises=light.premises)
    bill = make.bill_month("2026-06-30")[light.account_id]
    assert bill.entries.get(credit="taxes").amount == usd("0.93")
    assert make.faults() == []

    post(reversal(entry, day("2026-07-01"), "Cancelled") for entry in bill.entries.all())
    assert standing(light.account, day("2026-07-01")).balance == ZERO
    assert "was reversed" in make.faults()[0]


def test_verify_names_a_bill_that_the_ledger_disagrees_with():
    account = billed_account()
    make.charge(account, "2026-06-30", "0.01", bill=account.bills.get())
    assert any("the ledger has $70.01" in fault for fault in make.faults())
