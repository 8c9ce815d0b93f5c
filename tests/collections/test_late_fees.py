import pytest

from accounts.models.work import WorkItem
from billing.adjustments import waive_fee
from billing.balances import standing
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.prepay import PrePay
from collections_app.late_fees import assess_late_fees
from collections_app.models.notices import Reminder
from collections_app.protections.disputes import decide_dispute
from collections_app.reports import call_rows
from core.money import usd
from core.reports import Asked
from tests import make
from tests.collecting import catch_up, daily, dispute, late_fees, owing
from tests.make import day


def assess(*days):
    for each in days:
        assess_late_fees(day(each), day(each))


@pytest.mark.parametrize(
    ("past_due", "fee"), [("4.99", None), ("5.00", "5.00"), ("333.66", "5.00"), ("333.67", "5.01"), ("695.50", "10.43")]
)
def test_the_fee_is_the_greater_of_the_percent_and_the_minimum(pend_oreille, past_due, fee):
    account = owing(past_due, "11", due="2026-07-20").account
    assess("2026-07-24", "2026-07-25", "2026-07-26")
    assert late_fees(account) == ([("2026-07-25", fee)] if fee else [])


def test_a_schedule_that_fires_twice_charges_one_fee(pend_oreille):
    account = owing("100", "11").account
    catch_up("2026-10-25", "2026-10-25")
    assert late_fees(account) == [("2026-10-25", "5.00")]


def test_a_missed_day_is_judged_by_the_ledger_of_that_day(pend_oreille):
    in_time, too_late = (owing("100", "11").account for _ in range(2))
    catch_up("2026-07-24")
    make.payment(in_time, "2026-07-25", 100)
    make.payment(too_late, "2026-07-26", 100)
    catch_up("2026-07-27")
    assert (late_fees(in_time), late_fees(too_late)) == ([], [("2026-07-25", "5.00")])


def test_a_credit_balance_draws_no_fee(pend_oreille):
    account = owing("60", "11").account
    make.payment(account, "2026-06-01", 200)
    assess("2026-07-25")
    assert late_fees(account) == []


def test_the_base_has_earlier_fees_but_no_deposit_donation_or_disputed_amount(pend_oreille):
    account = owing("1000", "11").account
    make.charge(account, "2026-06-30", 25, due="2026-07-20", kind=EntryKind.FEE)
    make.charge(account, "2026-06-30", 300, due="2026-07-20", kind=EntryKind.DEPOSIT)
    make.charge(account, "2026-06-30", 40, kind=EntryKind.DONATION)
    dispute(account, 425, "2026-07-22")
    assess("2026-07-25")
    assert late_fees(account) == [("2026-07-25", "9.00")]


def test_prepay_has_no_fee(pend_oreille):
    account = owing("100", "11").account
    PrePay.objects.create(account=account, start_date=day("2026-07-01"), month=day("2026-07-01"))
    assess("2026-07-25")
    assert late_fees(account) == []


def test_a_waived_fee_is_not_charged_again(iliad, staff):
    account = owing().account
    assess("2026-07-16")
    waive_fee(LedgerEntry.objects.get(code="late"), day("2026-07-16"), reason="First time", by=staff("csr"), key="w")
    assess("2026-07-16")
    assert standing(account, day("2026-07-16")).balance == usd(200)


def test_by_due_date_it_recurs_monthly_with_no_new_bill(iliad):
    account = owing().account
    assess("2026-07-15", "2026-07-16", "2026-07-17", "2026-08-15", "2026-08-16", "2026-09-16")
    assert late_fees(account) == [("2026-07-16", "4.00"), ("2026-08-16", "4.00"), ("2026-09-16", "4.00")]


def test_by_due_date_it_is_charged_once_in_a_cycle(iliad):
    service = make.service("3", billed_through="2026-05-31")
    make.bill_month("2026-06-30")
    assess("2026-07-16")
    make.bill_month("2026-07-28")
    assess("2026-08-13", "2026-08-16")
    assert late_fees(service.account) == [("2026-07-16", "1.00"), ("2026-08-13", "1.70")]


@pytest.mark.parametrize(("decided", "fees"), [("2026-07-31", 1), ("2026-08-01", 0)])
def test_a_disputed_amount_draws_no_fee_until_15_days_after_the_decision(iliad, staff, decided, fees):
    account = owing().account
    raised = dispute(account, 200, "2026-07-10")
    assess("2026-07-16")
    decide_dispute(raised, "denied", "The meter tested true.", day(decided), by=staff("manager"))
    assess("2026-08-16")
    assert len(late_fees(account)) == fees


def test_figures_still_to_be_entered_skip_the_step_with_a_work_item(klickitat):
    account = owing(schedule="W").account
    catch_up("2026-07-16", "2026-07-17")
    assert late_fees(account) == []
    skipped = WorkItem.objects.filter(key__startswith="collections-unset")
    assert sorted(item.title.partition(": ")[2] for item in skipped) == ["disconnection notices", "late fees"]


def test_one_reminder_goes_on_the_first_day_past_due(pend_oreille):
    holder = make.account(email="pat@example.com", phone="509-555-0100")
    owing("80", "11", due="2026-07-20", on=holder)
    daily("2026-07-20")
    assert not Reminder.objects.exists()
    daily("2026-07-21", "2026-07-21", "2026-07-22")
    assert "$80.00 on account" in holder.documents.get(kind="reminder").email_text
    assert [row[2:4] for row in call_rows(Asked(day("2026-07-22")))] == [["509-555-0100", usd(80)]]
    make.payment(holder, "2026-07-22", 80)
    assert not list(call_rows(Asked(day("2026-07-22"))))
