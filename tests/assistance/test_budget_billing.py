import pytest

from accounts.models.meters import PastUsage, Read
from assistance.budget import plans
from assistance.budget.estimates import installment
from assistance.eligibility import NotEligible
from billing.balances import standing
from billing.corrections import Request, cancel_and_rebill
from core.money import ZERO, usd
from core.periods import add_months
from rates.models.policy import PolicyValue
from tests import make
from tests.files import load
from tests.households import certified, enrolled
from tests.make import day
from tests.moving import move_out

pytestmark = pytest.mark.usefixtures("pend_oreille")


def with_history(through="2026-05-29", **options):
    """1,000 kWh a month, or $101.50."""
    service = make.service(billed_through=through, **options)
    for back in range(14):
        end = add_months(day(through), -back)
        PastUsage.objects.create(service=service, start_date=add_months(end, -1), end_date=end, usage=1000)
    return service


def billed(service, on, value):
    make.read(service, on, value)
    return make.bill_month(on)[service.account_id]


def said(bill):
    return " ".join(message["text"] for message in bill.messages)


def test_the_installment_rolls_in_last_years_remainder():
    assert installment(usd(1380), usd(60)) == usd(120)


def test_the_bill_asks_for_the_installment_and_only_that_falls_past_due():
    service = make.service()
    enrolled(service.account, "budget", amount=120)
    june = billed(service, "2026-06-30", 2000)
    assert (june.amount_due, june.balance) == (usd(120), usd("167.50"))
    assert "installment is $120.00. Your actual balance is $167.50" in said(june)
    assert standing(service.account, day("2026-07-21")).past_due == usd(120)

    july = billed(service, "2026-07-31", 2000)
    assert (july.amount_due, july.balance) == (usd(240), usd(203))
    assert plans.question_missed_installments(day("2026-08-21")) == 1
    assert make.faults() == []


def test_the_may_bill_offers_it_to_those_with_twelve_months_there():
    settled, newcomer = with_history("2026-04-29"), with_history("2026-04-29", since="2025-07-01")
    for service in (settled, newcomer):
        make.read(service, "2026-05-29", 1000)
    bills = make.bill_month("2026-05-29")
    assert "You can pay $101.50 each month" in said(bills[settled.account_id])
    assert "each month" not in said(bills[newcomer.account_id])


def test_the_may_bill_announces_next_years_installment_and_june_bills_it():
    service = with_history("2026-04-29")
    enrolled(service.account, "budget", amount="41.50")
    assert "From June your installment is $106.50" in said(billed(service, "2026-05-29", 1000))
    make.payment(service.account, "2026-06-10", "41.50")
    assert billed(service, "2026-06-30", 2000).amount_due == usd("106.50")


@pytest.mark.parametrize(
    ("since", "today", "income", "why"),
    [
        ("2025-06-10", "2026-06-10", None, ""),
        ("2025-06-11", "2026-06-10", None, "12 months"),
        ("2020-01-06", "2026-07-01", None, "joined in June"),
        ("2026-05-01", "2026-09-01", 23_475, ""),
        ("2026-05-01", "2026-09-01", "23475.01", "above the limit"),
    ],
)
def test_who_may_join(since, today, income, why):
    account = make.service(since=since).account
    if income:
        certified(account, income=income)
    if why:
        with pytest.raises(NotEligible, match=why):
            plans.join(account, usd(100), day(today))
    else:
        assert plans.join(account, usd(100), day(today)).pk


def test_a_newcomer_is_estimated_from_the_premises():
    former = with_history()
    newcomer = make.service(premises=former.premises, since="2026-06-01", billed_through=None)
    assert plans.suggested_installment(newcomer.account, day("2026-06-10")) == usd("101.50")


def test_moving_out_settles_the_plan_on_the_closing_bill():
    service = make.service()
    enrolled(service.account, "budget", amount=120)
    billed(service, "2026-06-30", 2000)
    make.payment(service.account, "2026-07-10", 120)
    move_out(service, "2026-07-15", 2000)
    closing = service.account.bills.latest("id")
    assert closing.amount_due == closing.balance == usd("47.50") + usd("17.75")
    assert (plans.plans().exists(), make.faults()) == (False, [])


def test_a_correction_changes_the_balance_and_not_the_installment(staff):
    service = make.service()
    enrolled(service.account, "budget", amount=120)
    bill = billed(service, "2026-06-30", 2000)
    Read.objects.update(value=1000)
    [rebilled] = cancel_and_rebill(Request(bill), usd(-66), staff("clerk"), day("2026-07-02"))
    assert (rebilled.corrected.amount_due, rebilled.corrected.balance) == (usd(120), usd("101.50"))


def test_a_converted_plans_balance_is_not_due():
    service = make.service()
    make.charge(service.account, "2026-05-29", 60)
    load("enrollments", f"account,program,start,amount\n{service.account.number},budget,2025-06-01,120\n")
    assert billed(service, "2026-06-30", 1000).amount_due == usd(120)


def test_the_discount_for_paying_in_advance_is_a_setting():
    account, today = make.service().account, day("2026-06-10")
    make.payment(account, today, 1164)
    with pytest.raises(NotEligible, match="no discount"):
        plans.join(account, usd(100), today, in_advance=True)

    PolicyValue.objects.filter(key="budget_advance_percent").update(value="3")
    plans.join(account, usd(100), today, in_advance=True)
    assert standing(account, today).balance == usd(-1200)
    assert billed(account.services.get(), "2026-06-30", 3000).amount_due == ZERO


def test_the_may_offer_counts_may_itself_and_holds_all_through_june():
    service = with_history("2026-04-29")
    # Eleven months of $101.50, and one of $180.70.
    assert "You can pay $108.10 each month" in said(billed(service, "2026-05-29", 2200))
    for today in ("2026-06-01", "2026-06-25"):
        assert plans.suggested_installment(service.account, day(today)) == usd("108.10")


def test_a_converted_plan_is_not_revised_from_one_seasons_usage():
    service = make.service(billed_through="2026-03-30")
    enrolled(service.account, "budget", amount=120)
    plans.plans().update(start_date="2025-06-01")
    billed(service, "2026-04-30", 3000)
    assert "From June" not in said(billed(service, "2026-05-29", 5000))
    assert "installment is $120.00" in said(billed(service, "2026-06-30", 6000))
