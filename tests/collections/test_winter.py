import pytest

from accounts.models.documents import Document
from assistance.agency_pledges import record_pledge
from assistance.certification import certify
from assistance.models.certifications import Certification
from assistance.models.grants import AgencyPledge
from collections_app.notices.nonpayment import send_notice_now
from collections_app.protections import winter
from collections_app.protections.keeping import review_arrangements
from core.money import total, usd
from tests import make
from tests.collecting import fresh, order_off, owing, reasons
from tests.make import day

TODAY = day("2026-11-23")


@pytest.fixture
def service(pend_oreille):
    """$360 is past due, and the notice allows disconnection from November 18."""
    service = owing("360", "11", due="2026-10-20")
    send_notice_now(service.account, day("2026-11-02"), key="notice")
    return service


def certified(account, income=24_000, people=3):
    facts = {"applicant": account.customer, "household_size": people, "income": usd(income)}
    certify(Certification(key=str(income), account=account, date=TODAY, **facts), [], TODAY)


def plan_for(account, **changes):
    terms = {"undertakings": winter.Undertaking.values, "arrears": usd(360), "first_date": day("2026-12-20")}
    winter.claim_moratorium(account, TODAY)
    return winter.start_winter_plan(account, winter.Statement("Example Agency", **terms | changes), TODAY)


def test_a_late_claim_protects_at_once_and_through_march_15(service):
    order = order_off(service, TODAY)
    winter.claim_moratorium(service.account, TODAY)
    assert fresh(order).status == "withdrawn"
    assert [reasons(service, on) for on in (TODAY, "2027-03-15", "2027-03-16")] == [{"winter"}, {"winter"}, set()]


def test_it_is_for_residential_electric_service(pend_oreille):
    with pytest.raises(winter.BadClaim, match="residential electric"):
        winter.claim_moratorium(owing(schedule="15").account, TODAY)


def test_at_most_170_a_month_may_be_required(service):
    certified(service.account)
    with pytest.raises(winter.BadClaim, match=r"At most \$170\.00"):
        plan_for(service.account, monthly=usd("170.01"))
    with pytest.raises(winter.BadClaim, match="weatherization"):
        plan_for(service.account, undertakings=["assistance"])
    plan = plan_for(service.account)
    assert plan.monthly_limit == usd(170)
    assert plan.installments.last().due_date == day("2027-09-20")


def test_a_claim_is_denied_only_on_a_ground_that_holds(service):
    winter.claim_moratorium(service.account, TODAY)
    with pytest.raises(winter.BadClaim, match="No certification"):
        winter.deny_claim(service.account, winter.Ground.INCOME, "", TODAY)
    with pytest.raises(winter.BadClaim, match="through December 2"):
        winter.deny_claim(service.account, winter.Ground.PAPERS, "", day("2026-12-02"))
    certified(service.account, 40_000)
    with pytest.raises(winter.BadClaim):
        plan_for(service.account)
    winter.deny_claim(service.account, winter.Ground.INCOME, "", TODAY)
    assert reasons(service, TODAY) == set()


def test_a_default_is_cured_by_paying_what_the_plan_has_asked(service):
    account = service.account
    certified(account)
    plan = plan_for(account)
    make.charge(account, "2026-11-30", 300, due="2026-12-20")
    make.payment(account, "2026-12-20", 100)
    review_arrangements(day("2026-12-21"), day("2026-12-21"))
    assert reasons(service, "2026-12-21") == {"notice-expired"}
    assert "$70.00" in Document.objects.get(key__startswith="arrangement-broken").html
    make.payment(account, "2026-12-22", 70)
    assert fresh(plan).stands
    assert reasons(service, "2026-12-22") == {"winter", "arrangement"}


def test_in_spring_what_was_held_back_is_spread_to_clear_by_october_15(service):
    account = service.account
    certified(account)
    plan = plan_for(account)
    for on in ("2026-12-20", "2027-01-20", "2027-02-20"):
        make.charge(account, on, 300, due=on), make.payment(account, on, 170)
    for _ in range(2):
        review_arrangements(day("2027-03-16"), day("2027-03-16"))
    ahead = list(plan.installments.filter(due_date__gt="2027-03-15"))
    assert fresh(plan).stands
    assert (total(each.amount for each in ahead), len(ahead), ahead[-1].due_date) == (usd(750), 7, day("2027-09-20"))


def test_an_agencys_pledge_withdraws_the_order_and_holds_until_it_is_expected(service):
    order = order_off(service, TODAY)
    dates = {"date": TODAY, "expected_date": day("2026-12-01")}
    record_pledge(AgencyPledge(key="p", account=service.account, agency="Example Agency", amount=usd(100), **dates))
    assert fresh(order).status == "withdrawn"
    assert [reasons(service, on) for on in ("2026-12-01", "2026-12-02")] == [{"pledge"}, set()]
