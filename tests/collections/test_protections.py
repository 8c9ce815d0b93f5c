import pytest

from accounts.models.documents import Document
from accounts.models.work import WorkItem
from billing.balances import standing
from billing.move_hooks import ARRANGED
from collections_app.models.arrangements import Arrangement
from collections_app.protections.arrangements import BadArrangement
from collections_app.protections.disputes import BadDispute, decide_dispute, request_hearing
from collections_app.protections.keeping import review_arrangements
from core.duties import NotPermitted
from core.money import usd
from tests import make
from tests.collecting import (
    agree,
    bounce,
    daily,
    dispute,
    fresh,
    late_fees,
    noticed_on_bill,
    noticed_twice,
    notices,
    owing,
    reasons,
)
from tests.make import day


def status(arrangement, on):
    review_arrangements(day(on), day(on))
    return fresh(arrangement).status


def test_installments_keep_every_cent_and_their_day(iliad, staff):
    made = agree(owing("100").account, 100, 3, "2026-07-31", "2026-07-20", staff("csr"))
    assert [(str(each.due_date), each.amount) for each in made.installments.all()] == [
        ("2026-07-31", usd("33.33")),
        ("2026-08-31", usd("33.34")),
        ("2026-09-30", usd("33.33")),
    ]
    assert "September 30, 2026" in Document.objects.get(kind="agreement").html


@pytest.mark.parametrize(
    ("amount", "months", "first", "why"),
    [
        (200, 7, "2026-08-01", "Only a manager"),
        (201, 3, "2026-08-01", r"Only \$200\.00 is owed"),
        (199, 3, "2026-08-01", "must cover"),
        (200, 3, "2026-08-21", "first payment"),
    ],
)
def test_bad_terms_are_refused(iliad, staff, amount, months, first, why):
    with pytest.raises(BadArrangement, match=why):
        agree(owing().account, amount, months, first, "2026-07-20", staff("csr"))
    assert not Arrangement.objects.exists()


@pytest.mark.parametrize(("paid", "then"), [("152.25", "standing"), ("152.24", "broken")])
def test_it_takes_the_current_bill_and_the_installment(pend_oreille, staff, paid, then):
    account = noticed_on_bill().account
    made = agree(account, "101.50", 2, "2026-08-20", "2026-08-03", staff("csr"))
    assert status(made, "2026-08-20") == "standing"
    make.payment(account, "2026-08-20", paid)
    assert status(made, "2026-08-21") == then


def test_the_late_fee_goes_on_and_the_last_payment_completes_it(iliad, staff):
    account = owing().account
    made = agree(account, 200, 1, "2026-08-01", "2026-07-15", staff("csr"))
    daily("2026-07-16")
    assert (late_fees(account), notices(account)) == ([("2026-07-16", "4.00")], [])
    payment = make.payment(account, "2026-07-20", 200)
    assert fresh(made).status == "completed"
    bounce(payment, "2026-07-22")
    assert fresh(made).status == "standing"


def test_a_broken_one_needs_a_new_notice(pend_oreille, staff):
    service = noticed_on_bill()
    made = agree(service.account, "101.50", 2, "2026-08-20", "2026-08-03", staff("csr"))
    assert reasons(service, "2026-08-17") == {"arrangement"}
    assert status(made, "2026-08-21") == "broken"
    assert reasons(service, "2026-08-24") == {"notice-expired"}


def test_where_the_tariff_says_so_a_broken_one_needs_no_new_notice(iliad, staff):
    service = owing()
    daily("2026-07-16")
    made = agree(service.account, 200, 2, "2026-08-17", "2026-07-17", staff("csr"))
    assert "notice-expired" not in reasons(service, "2026-08-17")
    assert status(made, "2026-08-18") == "broken"
    assert reasons(service, "2026-08-18") == set()
    assert reasons(service, "2026-09-02") == {"notice-expired"}


def test_an_arrangement_does_not_bring_an_expired_notice_back(iliad, staff):
    service = noticed_twice()
    made = agree(service.account, 200, 2, "2026-08-17", "2026-08-13", staff("csr"))
    assert status(made, "2026-08-18") == "broken"
    assert reasons(service, "2026-08-18") == {"notice-expired"}


@pytest.mark.parametrize(("dated", "then"), [("2026-08-01", "standing"), ("2026-08-02", "broken")])
def test_a_payment_that_was_on_time_but_keyed_late_mends_it(iliad, staff, dated, then):
    account = owing().account
    made = agree(account, 200, 2, "2026-08-01", "2026-07-20", staff("csr"))
    assert status(made, "2026-08-02") == "broken"
    make.payment(account, dated, 100)
    assert fresh(made).status == then


def test_a_former_balance_falls_due_when_the_current_account_goes_past_due(pend_oreille, staff):
    former = make.account(closed_date=day("2026-05-01"))
    make.charge(former, "2026-05-01", 300, due="2026-05-21")
    made = agree(former, 300, 3, "2026-07-31", "2026-07-01", staff("csr"))
    assert any(arranged(former, day("2026-07-01")) for arranged in ARRANGED)
    current = owing("50", "11", due="2026-07-20", on=make.account(customer=former.customer)).account
    assert status(made, "2026-07-20") == "standing"
    assert status(made, "2026-07-21") == "broken"
    assert current.number in fresh(made).outcome


def test_a_disputed_amount_draws_no_notice(iliad):
    all_of_it, part = owing().account, owing().account
    dispute(all_of_it, 200, "2026-07-10"), dispute(part, 150, "2026-07-10")
    daily("2026-07-16")
    assert notices(all_of_it) == []
    assert part.notices.get().amount == usd(50)


def test_a_hearing_is_asked_for_in_ten_business_days_and_acted_on_in_five(pend_oreille, staff):
    service = noticed_on_bill()
    raised = dispute(service.account, 40, "2026-08-10", notice=service.account.notices.get())
    with pytest.raises(BadDispute, match="by August 14, 2026"):
        request_hearing(raised, day("2026-08-15"), None, day("2026-08-17"))
    request_hearing(raised, day("2026-08-14"), day("2026-08-19"), day("2026-08-17"))
    assert reasons(service, "2026-08-17") == {"dispute"}
    with pytest.raises(NotPermitted):
        decide_dispute(raised, "denied", "No.", day("2026-08-19"), by=staff("csr"))
    with pytest.raises(BadDispute, match="until that has been held"):
        decide_dispute(raised, "denied", "No.", day("2026-08-18"), by=staff("manager"))
    decide_dispute(raised, "denied", "The meter tested true.", day("2026-08-19"), by=staff("manager"))
    assert "by August 26, 2026" in Document.objects.get(key__startswith="decision").html
    assert "disconnect by August 26, 2026" in WorkItem.objects.get(key__startswith="after-hearing").title
    found = [reasons(service, f"2026-08-{each}") for each in (19, 20, 26, 27)]
    assert found == [{"dispute"}, set(), set(), {"notice-expired"}]


def test_a_decision_for_the_customer_credits_the_account_and_cancels_the_notice(pend_oreille, staff):
    service = noticed_on_bill()
    raised = dispute(service.account, 40, "2026-08-10")
    decide_dispute(raised, "upheld", "We misread it.", day("2026-08-12"), by=staff("manager"), credit=usd(30))
    assert standing(service.account, day("2026-08-12")).past_due == usd("71.50")
    assert reasons(service, "2026-08-17") == {"no-notice"}
