from datetime import UTC, datetime
from uuid import uuid4

import pytest
import time_machine
from django.urls import reverse

from billing import payments
from billing.balances import held_in, standing
from billing.cashiering.drawers import takings
from billing.cashiering.reversals import CannotUndo, move_payment, return_payment, void_payment
from billing.chart import GL
from billing.ledger import AlreadyReversed
from billing.models.ledger import ClosedMonth, LedgerEntry
from billing.models.payments import Drawer, Method, Payment, ReturnCause
from core.money import usd
from tests import make
from tests.make import day

TODAY = day("2026-07-08")


@pytest.fixture
def account(pend_oreille, set_today):
    set_today(TODAY)
    owing = make.account()
    make.charge(owing, "2026-05-29", "120.00", due="2026-06-20")
    return owing


@pytest.fixture
def gift_box(monkeypatch):
    box = payments.StubBox("tree-fund", "Gift to the tree fund", GL.ASSISTANCE_FUND, lambda policy, on: True)
    monkeypatch.setattr(payments.STUB_BOXES, "_items", [(50, box)])


def pay(client, account, **typed):
    form = {"once": uuid4(), "amount": "50.00", "method": "check", **typed}
    return client.post(reverse("billing:take-payment", args=[account.pk]), form, follow=True)


def balance(account):
    return standing(account, TODAY).balance


def test_the_form_shows_what_is_owed(account, client_as):
    page = client_as("csr").get(reverse("billing:take-payment", args=[account.pk])).text
    assert "Past due<strong>$120.00" in page


def test_a_double_click_pays_once(account, client_as):
    csr, once = client_as("csr"), uuid4()
    first, second = pay(csr, account, once=once), pay(csr, account, once=once)
    assert first.redirect_chain == second.redirect_chain
    assert balance(account) == usd(70)


def test_change_is_worked_out_and_stays_out_of_the_drawer(account, client_as):
    assert "Give $10.00 in change" in pay(client_as("csr"), account, method="cash", tendered="60").text
    assert takings(Drawer.objects.get()) == {Method.CASH: usd(50)}


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ({"amount": "0"}, "greater than or equal to 0.01"),
        ({"amount": "12.345"}, "2 decimal places"),
        ({"method": "cash", "tendered": "40"}, "less than the $50.00"),
        ({"tendered": "60"}, "only on cash"),
        ({"method": "card", "reference": "4111 1111 1111 1111"}, "looks like a card number"),
        ({"gift-tree-fund": "50"}, "Some must go to the account"),
    ],
)
def test_a_bad_payment_says_why_and_changes_nothing(account, client_as, gift_box, typed, why):
    assert why in pay(client_as("csr"), account, **typed).text
    assert not Payment.objects.exists()
    assert not Drawer.objects.exists()


def test_a_payment_at_half_past_five_is_in_that_days_drawer_and_list(account, client_as, settings):
    settings.METERBOOK_TODAY = ""
    with time_machine.travel(datetime(2026, 7, 9, 0, 30, tzinfo=UTC)):
        csr = client_as("csr")
        pay(csr, account, reference="evening")
        listed = csr.get(reverse("billing:payments"))
        assert "evening" in csr.get(listed.context["actions"][0].url).text
    assert Payment.objects.get().date == Drawer.objects.get().date == day("2026-07-08")


def test_a_gift_is_in_the_drawer_but_not_the_balance_and_is_returned_with_its_check(account, client_as, gift_box):
    pay(client_as("csr"), account, **{"gift-tree-fund": "5"})
    assert balance(account) == usd(75)
    assert takings(Drawer.objects.get()) == {Method.CHECK: usd(50)}
    assert held_in(LedgerEntry.objects.all(), GL.ASSISTANCE_FUND) == usd(-5)
    return_payment(Payment.objects.get(), TODAY, cause=ReturnCause.BANK_ERROR)
    assert not held_in(LedgerEntry.objects.all(), GL.CASH)
    assert balance(account) == usd(120)


def test_the_receipt_is_a_pdf(account, client_as):
    response = client_as("auditor").get(reverse("billing:receipt", args=[make.payment(account, TODAY, 20).pk]))
    assert response.getvalue().startswith(b"%PDF")


def test_a_returned_payment_is_past_due_again_with_one_fee_and_a_letter(account):
    payment = make.payment(account, "2026-06-18", 120)
    return_payment(payment, TODAY, cause=ReturnCause.INSUFFICIENT_FUNDS)
    with pytest.raises(AlreadyReversed):
        return_payment(payment, TODAY, cause=ReturnCause.INSUFFICIENT_FUNDS)
    after = standing(account, TODAY)
    assert (after.balance, after.past_due) == (usd(145), usd(120))
    assert "$25.00" in account.documents.get().html


@pytest.mark.parametrize(
    ("method", "cause", "owed"),
    [
        (Method.CHECK, ReturnCause.INSUFFICIENT_FUNDS, 20),
        (Method.CHECK, ReturnCause.ACCOUNT_CLOSED, 20),
        (Method.CHECK, ReturnCause.STOPPED, 0),
        (Method.CARD, ReturnCause.UNAUTHORIZED, 0),
    ],
)
def test_iliad_charges_only_for_a_bounced_check(iliad, method, cause, owed):
    account = make.account()
    return_payment(make.payment(account, TODAY, 60, method), TODAY, cause=cause)
    assert balance(account) == usd(owed)


def test_cash_cannot_be_returned(account):
    with pytest.raises(CannotUndo):
        return_payment(make.payment(account, TODAY, 5, Method.CASH), TODAY, cause=ReturnCause.OTHER)


def test_a_moved_payment_counts_from_the_day_it_was_made(account, staff):
    wrong = make.account()
    move_payment(make.payment(wrong, "2026-06-18", 120), account, TODAY, reason="Misread", by=staff("csr"))
    assert not standing(account, day("2026-06-21")).past_due
    assert not standing(wrong, day("2026-06-18")).balance


def test_a_payment_from_a_closed_month_moves_in_the_next(account, staff):
    payment = make.payment(make.account(), "2026-06-18", 120)
    ClosedMonth.objects.create(month=day("2026-06-01"))
    assert move_payment(payment, account, TODAY, reason="Misread", by=staff("csr")).date == day("2026-07-01")


def test_staff_cannot_move_a_payment_to_their_own_account(account, client_as, staff):
    account.customer.staff_member = staff("csr")
    account.customer.save()
    url = reverse("billing:move-payment", args=[make.payment(make.account(), TODAY, 120).pk])
    assert "is your own" in client_as("csr").post(url, {"account": account.number, "reason": "Mine"}).text
    assert balance(account) == usd(120)


def test_someone_other_than_its_cashier_voids_a_payment(account, client_as, staff):
    manager = client_as("manager")
    pay(manager, account, method="cash")
    payment = Payment.objects.get()
    assert "someone else must" in manager.post(reverse("billing:void-payment", args=[payment.pk]), {"reason": "x"}).text
    void_payment(payment, TODAY, reason="Keyed twice", by=staff("general-manager"))
    assert balance(account) == usd(120)
    assert takings(payment.drawer) == {}
