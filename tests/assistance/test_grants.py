from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import pytest
from django.db import connection

from accounts.models.customers import JointHolder
from assistance import grants
from assistance.agency_pledges import follow_pledges, record_pledge
from assistance.eligibility import NotEligible
from assistance.fund import fund
from assistance.grants import FundTooLow, approve_grant, settle_waiting_grants
from assistance.holds import promised_help
from assistance.models.grants import AgencyPledge, Grant
from assistance.reports import outreach_rows, yearly_rows
from billing.balances import standing
from billing.fees import charge_fee
from billing.models.payments import Payment
from billing.payments import record_payments
from core.money import ZERO, usd
from core.reports import Asked
from tests import make
from tests.households import certified, gift
from tests.make import day

pytestmark = pytest.mark.usefixtures("pend_oreille")
TODAY = day("2026-06-10")


def owing(amount, schedule="11", **fields):
    account = make.service(schedule, make.account(**fields)).account
    make.charge(account, "2026-04-30", amount, due="2026-05-20")
    return account


@pytest.mark.parametrize(
    ("owed", "reconnected", "grant", "copay"), [(400, False, 250, 150), (180, False, 180, 50), (225, True, 225, 275)]
)
def test_the_grant_and_its_copay(owed, reconnected, grant, copay):
    gift(1000)
    account = owing(owed)
    if reconnected:
        charge_fee(account.pk, "reconnection", TODAY)
    approved = approve_grant(certified(account))
    assert (approved.amount, approved.copay) == (usd(grant), usd(copay))


def test_it_holds_collections_and_posts_once_the_copay_is_in():
    gift(1000)
    account = owing(400, "W-SUNVALE")
    approve_grant(certified(account))
    make.payment(account, TODAY, "149.99")
    assert "co-pay" in promised_help([account.pk], TODAY)[account.pk]
    assert (fund().balance, fund().available) == (usd(1000), usd(750))

    make.payment(account, TODAY, "0.01")

    assert (standing(account, TODAY).balance, fund().balance) == (ZERO, usd(750))
    assert (promised_help([account.pk], TODAY), make.faults()) == ({}, [])
    assert list(yearly_rows(Asked(TODAY))) == [("2026", "Grants", 1, usd(250))]


def test_without_its_copay_it_lapses_and_does_not_count():
    gift(250)
    account = owing(400)
    approve_grant(certified(account))
    assert [settle_waiting_grants(day(on)) for on in ("2026-06-24", "2026-06-25")] == [0, 1]
    assert approve_grant(certified(account, "2026-06-26")).amount == usd(250)


def test_the_two_years_follow_the_household_to_another_account():
    gift(1000)
    first, second = owing(400), owing(400, name="Partner")
    JointHolder.objects.create(account=first, customer=second.customer)
    approve_grant(certified(first, "2025-06-10"))
    with pytest.raises(NotEligible, match="must wait until June 10, 2027"):
        approve_grant(certified(second, "2027-06-09"))
    assert approve_grant(certified(second, "2027-06-10"))


@pytest.mark.parametrize(("schedule", "owed", "why"), [("15", 400, "no residential"), ("11", -5, "owes nothing")])
def test_refusals(schedule, owed, why):
    gift(1000)
    with pytest.raises(NotEligible, match=why):
        approve_grant(certified(owing(owed, schedule)))


def test_money_promised_to_one_grant_is_not_there_for_another():
    gift(400)
    approve_grant(certified(owing(400)))
    with pytest.raises(FundTooLow, match=r"\$150.00 available"):
        approve_grant(certified(owing(400)))


@pytest.mark.only_on("postgresql")
@pytest.mark.parametrize(("locked", "approved"), [(True, 1), (False, 2)])
def test_two_approvals_at_once_cannot_overdraw_the_fund(transactional_db, monkeypatch, locked, approved):
    gift(300)
    applicants, both_have_looked = [certified(owing(400)) for _ in range(2)], Barrier(2)
    look = grants.lock_fund if locked else fund

    def look_and_wait():
        seen = look()
        with suppress(BrokenBarrierError):
            both_have_looked.wait(timeout=1 if locked else 30)
        return seen

    def approve(applicant):
        with suppress(FundTooLow):
            approve_grant(applicant)
        connection.close()

    monkeypatch.setattr(grants, "lock_fund", look_and_wait)
    with ThreadPoolExecutor(2) as desks:
        list(desks.map(approve, applicants))
    assert Grant.objects.count() == approved


def test_an_agencys_pledge_holds_collections_until_its_payment_is_matched():
    account = owing(400)
    terms = {"agency": "Sample Aid", "reference": "LH-7", "amount": usd(300), "expected_date": day("2026-07-10")}
    pledge = record_pledge(AgencyPledge(key="p", account=account, date=TODAY, **terms))
    assert [account.pk in promised_help([account.pk], day(on)) for on in ("2026-07-10", "2026-07-11")] == [True, False]

    paid = Payment(key="a", account=account, date=TODAY, amount=usd(300), method="check", reference="lh-7")
    record_payments([paid], TODAY)
    follow_pledges(TODAY)

    pledge.refresh_from_db()
    assert (pledge.payment, promised_help([account.pk], TODAY)) == (paid, {})


def test_outreach_lists_past_due_households_that_lack_a_program():
    senior, paid_up = owing(400), owing(-1)
    owing(400)
    for account in (senior, paid_up):
        certified(account, income=40_000, born="1950-01-01")
    [(number, *_, lacks)] = outreach_rows(Asked(TODAY))
    assert (number, lacks) == (senior.number, "Neighbors-in-Need grant; Low-income senior discount")
