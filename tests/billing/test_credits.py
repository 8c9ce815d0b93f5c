"""Adjustments, fees by hand, refunds, and the second person."""

from uuid import uuid4

import pytest
from django.urls import reverse

from accounts.models.work import WorkItem
from billing import refunds
from billing.adjustments import BadAdjustment, adjust, waive_fee
from billing.approvals import AlreadyDecided, NeedsSecondPerson, decide
from billing.balances import held_in, standing
from billing.chart import GL
from billing.fees import charge_fee, fees_charged
from billing.models.credits import Refund
from billing.models.ledger import LedgerEntry
from core.duties import NotPermitted
from core.money import usd
from tests import make

TODAY = make.day("2026-07-08")


@pytest.fixture
def account(pend_oreille, set_today):
    set_today(TODAY)
    return make.account()


def balance(account):
    return standing(account, make.day("2030-01-01")).balance


def cash():
    return held_in(LedgerEntry.objects.all(), GL.CASH)


def credit(account, amount, by, reason="Outage"):
    return adjust(account, -usd(amount), TODAY, description="Goodwill", reason=reason, by=by, key=str(uuid4()))


def refund(account, by, **terms):
    return refunds.request_refund(account, TODAY, reason="Overpaid", by=by, key=str(uuid4()), **terms)


def test_up_to_the_limit_one_person_adjusts_and_a_double_click_counts_once(account, client_as):
    form = {"once": uuid4(), "sign": -1, "amount": "100", "description": "Goodwill", "reason": "Outage"}
    for _ in range(2):
        client_as("csr").post(reverse("billing:adjust", args=[account.pk]), form)
    assert balance(account) == usd(-100)


def test_an_adjustment_needs_a_reason(account, staff):
    with pytest.raises(BadAdjustment):
        credit(account, 5, staff("csr"), reason=" ")


def test_above_the_limit_a_second_person_approves_once(account, staff):
    approval = credit(account, "100.01", staff("manager")).approval
    assert not balance(account)
    with pytest.raises(NeedsSecondPerson):
        decide(approval, TODAY, approve=True, by=staff("manager"))
    with pytest.raises(NotPermitted):
        decide(approval, TODAY, approve=True, by=staff("csr"))
    decide(approval, TODAY, approve=True, by=staff("general-manager"))
    with pytest.raises(AlreadyDecided):
        decide(approval, TODAY, approve=True, by=staff("general-manager"))
    assert balance(account) == usd("-100.01")
    assert WorkItem.objects.get().done_at
    assert make.faults() == []


def test_small_pieces_add_up_to_the_limit(account, staff):
    assert credit(account, 60, staff("csr")).approval is None
    assert "earlier this month" in credit(account, 60, staff("csr")).approval.grounds


def test_a_staff_members_account_always_needs_someone_else(account, staff):
    account.joint_holders.create(customer=make.account().customer)
    joint = account.holders[1]
    joint.staff_member = staff("manager")
    joint.save()
    approval = credit(account, 1, staff("csr")).approval
    with pytest.raises(NeedsSecondPerson, match="your own"):
        decide(approval, TODAY, approve=True, by=staff("manager"))
    make.payment(account, TODAY, 5)
    assert refund(account, staff("manager")).status == Refund.Status.WAITING


def test_declining_needs_a_note_and_posts_nothing(account, staff, client_as):
    url = reverse("billing:decide", args=[credit(account, 500, staff("csr")).approval_id])
    assert "Say why" in client_as("manager").post(url, {"approve": "no"}).text
    assert "Declined" in client_as("manager").post(url, {"approve": "no", "note": "No outage"}, follow=True).text
    assert not balance(account)


def test_a_waived_fee_is_reversed_once(account, staff):
    fee = charge_fee(account.pk, "reconnection", TODAY)
    waiver = waive_fee(fee, TODAY, reason="Our error", by=staff("csr"), key="first")
    with pytest.raises(BadAdjustment):
        waive_fee(fee, TODAY, reason="Our error", by=staff("csr"), key="second")
    decide(waiver.approval, TODAY, approve=True, by=staff("manager"))
    assert not balance(account)
    assert not fees_charged().exists()


@pytest.mark.parametrize(
    ("typed", "owed"),
    [
        ({"code": "field-service"}, 100),
        ({"code": "field-service", "cost": "1"}, 0),
        ({"code": "damage"}, 0),
        ({"code": "damage", "cost": "42.50"}, "42.50"),
    ],
)
def test_staff_set_a_fees_amount_only_when_it_is_at_cost(account, client_as, typed, owed):
    form = {"once": uuid4(), "reason": "Special trip", **typed}
    for _ in range(2):
        client_as("csr").post(reverse("billing:charge-fee", args=[account.pk]), form)
    assert balance(account) == usd(owed)


def test_a_refund_goes_from_request_to_cashed_check(account, staff, client_as):
    make.payment(account, TODAY, 250)
    asked = refund(account, staff("csr"))
    with pytest.raises(refunds.NoSuchCredit):
        refund(account, staff("csr"))
    with pytest.raises(refunds.WrongStep):
        refunds.issue_refund(asked, "501", TODAY)
    decide(asked.approval, TODAY, approve=True, by=staff("manager"))
    assert (balance(account), cash(), make.faults()) == (usd(0), usd(250), [])
    for _ in range(2):
        client_as("clerk").post(reverse("billing:issue-refund", args=[asked.pk]), {"check_number": "501"})
    client_as("clerk").post(reverse("billing:refund-cashed", args=[asked.pk]))
    assert (Refund.objects.get().status, cash(), make.faults()) == (Refund.Status.CASHED, usd(0), [])


def test_no_more_than_the_credit_is_refunded_even_if_it_shrinks_while_waiting(account, staff):
    make.payment(account, TODAY, 250)
    with pytest.raises(refunds.NoSuchCredit):
        refund(account, staff("csr"), amount=usd("250.01"))
    asked = refund(account, staff("csr"))
    make.charge(account, TODAY, 60)
    with pytest.raises(refunds.NoSuchCredit, match=r"now \$190.00"):
        decide(asked.approval, TODAY, approve=True, by=staff("manager"))
    decide(asked.approval, TODAY, approve=False, by=staff("manager"), note="Billed since")
    assert refunds.refundable(account, TODAY) == usd(190)


def test_a_refund_to_someone_else_needs_approval(account, staff):
    make.payment(account, TODAY, 20)
    assert refund(account, staff("csr"), payee="Lee Sample").status == Refund.Status.WAITING


def test_a_cancelled_check_puts_the_credit_back_and_its_number_is_spent(account, staff):
    make.payment(account, TODAY, 40)
    refunds.cancel_refund(refunds.issue_refund(refund(account, staff("csr")), "501", TODAY), TODAY)
    assert (balance(account), cash(), make.faults()) == (usd(-40), usd(40), [])
    with pytest.raises(refunds.WrongStep, match="Check 501"):
        refunds.issue_refund(refund(account, staff("csr")), "501", TODAY)


def test_a_check_is_unclaimed_after_a_year(account, staff):
    make.payment(account, TODAY, 40)
    issued = refunds.issue_refund(refund(account, staff("csr")), "501", make.day("2026-07-10"))
    with pytest.raises(refunds.WrongStep):
        refunds.remit_to_state(issued, make.day("2027-07-09"))
    year_on = make.day("2027-07-10")
    assert list(refunds.unclaimed_refunds(year_on)) == [issued]
    refunds.remit_to_state(issued, year_on)
    assert not refunds.unclaimed_refunds(year_on)
    assert (balance(account), cash(), make.faults()) == (usd(0), usd(0), [])
