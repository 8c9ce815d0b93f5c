import pytest

from accounts.identity import Proof
from accounts.models.documents import Document
from assistance.decisions import approve
from assistance.discounts import ask_for_renewals, review_discount
from assistance.eligibility import NotEligible
from assistance.models.enrollments import Enrollment
from core.money import usd
from rates.models.policy import PolicyValue
from tests import make
from tests.files import counts, load, problems
from tests.households import certified, enrolled
from tests.make import day
from tests.moving import move_in, move_out

pytestmark = pytest.mark.usefixtures("pend_oreille")


def discounts_on(bill):
    return [line.amount for line in bill.lines.filter(kind="discount")]


def test_one_line_comes_off_the_electric_availability_charge(staff):
    water = make.service("W-SUNVALE", metered=False)
    power = make.service("11", water.account)
    approve(certified(water.account, born="1950-01-01"), "senior", staff("csr"))
    make.read(power, "2026-06-29", 1000)
    bill = make.bill_month("2026-06-30")[water.account_id]
    assert [part.total for part in bill.services.all()] == [usd(90), usd("91.50")]
    assert (bill.entries.get(debit="discounts").amount, make.faults()) == (usd(10), [])


def test_it_is_never_more_than_the_charge():
    PolicyValue.objects.filter(key="low_income_discount").update(value="50")
    service = make.service()
    enrolled(service.account, "veteran")
    make.read(service, "2026-06-29", 1000)
    assert discounts_on(make.bill_month("2026-06-30")[service.account_id]) == [usd("-35.50")]


def test_a_customer_has_one_across_all_their_accounts():
    first = make.service().account
    enrolled(first, "senior")
    with pytest.raises(NotEligible, match="already has the low-income senior discount"):
        enrolled(make.service(on=make.account(customer=first.customer)).account, "senior")


def test_it_follows_a_move_and_is_prorated_on_both_sides():
    old, vacant = make.service(), make.service()
    enrolled(old.account, "senior")
    make.payment(old.account, "2026-06-13", "19.35")
    move_out(old, "2026-06-13", 100)
    new = move_in(vacant, "2026-06-14", 0, who=old.account.customer, proof=Proof.read("ssn", "234-56-7890")).account
    make.read(new.services.get(), "2026-06-29", 100)

    assert Enrollment.objects.current().get().account == new != old.account
    assert discounts_on(old.account.bills.get()) == discounts_on(make.bill_month("2026-06-30")[new.pk]) == [usd(-5)]


def test_a_new_certification_renews_it_or_ends_it():
    account = make.service().account
    discount = enrolled(account, "veteran", renewal_date=day("2026-07-01"))
    review_discount(certified(account, is_veteran=True))
    discount.refresh_from_db()
    assert discount.renewal_date == day("2027-06-10")

    review_discount(certified(account, "2027-06-01", is_veteran=True, income=90_000))
    discount.refresh_from_db()
    assert (discount.end_date, "above the limit" in discount.end_reason) == (day("2027-06-01"), True)


def test_it_lapses_only_after_a_full_notice():
    enrolled(make.service().account, "senior", renewal_date=day("2026-07-01"))
    for on in ("2026-06-21", "2026-07-02", "2026-07-21"):
        ask_for_renewals(day(on))
    assert "by July 21, 2026" in Document.objects.get().html
    ask_for_renewals(day("2026-07-22"))
    assert not Enrollment.objects.current().exists()


def test_verify_names_an_enrolled_account_whose_bill_lacks_its_discount():
    service = make.service()
    make.read(service, "2026-06-29", 1000)
    make.bill_month("2026-06-30")
    enrolled(service.account, "senior")
    [fault] = make.faults()
    assert f"account {service.account.number} lacks its low-income senior discount" in fault


def test_importing_enrollments():
    make.service(on=make.account("1"))
    make.service("15", make.account("2"))
    good = "account,program,start,amount\n1,Senior,2020-05-01,\n1,round up,2020-05-01,\n"
    assert [counts(load("enrollments", good)) for _ in range(2)] == [(2, 0, 0), (0, 2, 0)]
    assert Enrollment.objects.get(program="senior").renewal_date == day("2027-06-30")

    bad = problems(
        load("enrollments", "account,program,start\n1,veteran,2026-06-01\n2,senior,2026-06-01\n1,budget,2026-06-01\n")
    )
    assert all(cause in bad for cause in ("already has", "no residential", "monthly amount"))
