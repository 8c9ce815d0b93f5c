"""Drawers, batches, set-off and the Form 8300 list."""

from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
import time_machine
from django.urls import reverse

from accounts.models.work import WorkItem
from billing.balances import held_in, standing
from billing.cashiering import batches
from billing.cashiering.drawers import DrawerClosed, OutOfBalance, close_drawer, open_drawer, remind_of_open_drawers
from billing.cashiering.large_cash import flag_large_cash, large_cash
from billing.cashiering.reversals import CannotUndo, move_payment, void_payment
from billing.cashiering.setoff import CannotSetOff, set_off
from billing.chart import GL
from billing.models.ledger import LedgerEntry
from billing.models.payments import Batch, BatchItem, Drawer, Method, Payment
from billing.payments import take_payment
from billing.scanline import scanline
from core.actor import acting_as
from core.duties import NotPermitted
from core.money import usd
from tests import make

TODAY = make.day("2026-07-08")


@pytest.fixture
def account(pend_oreille, set_today, staff):
    set_today(TODAY)
    staff("csr")
    return make.account()


def take(account, amount, method=Method.CASH, on=TODAY, **fields):
    with acting_as("csr"):
        return take_payment(
            Payment(key=uuid4(), account=account, date=on, amount=usd(amount), method=method, **fields), on
        )


def balance(account):
    return standing(account, TODAY).balance


class TestDrawers:
    @pytest.fixture
    def drawer(self, account):
        with acting_as("csr"):
            opened = open_drawer(usd(100), TODAY)
        take(account, "40.10")
        take(account, 60, Method.CHECK)
        return opened

    def test_a_shortage_needs_a_note_and_is_booked_once(self, drawer, staff):
        counted = {Method.CASH: usd("135.10"), Method.CHECK: usd(60)}
        with pytest.raises(OutOfBalance, match=r"Cash is \$5.00 short"):
            close_drawer(drawer, counted, "", TODAY, by=staff("csr"))
        close_drawer(drawer, counted, "Wrong change", TODAY, by=staff("csr"))
        with pytest.raises(DrawerClosed):
            close_drawer(drawer, counted, "Again", TODAY, by=staff("csr"))
        assert held_in(LedgerEntry.objects.all(), GL.OVER_SHORT) == usd(5)
        assert held_in(LedgerEntry.objects.all(), GL.CASH) == usd("95.10")
        assert WorkItem.objects.get().duty == "approve"
        assert make.faults() == []

    def test_tenders_that_cancel_out_are_still_questioned(self, drawer, staff):
        with pytest.raises(OutOfBalance, match=r"Check is \$60.00 short. Cash is \$60.00 over"):
            close_drawer(drawer, {Method.CASH: usd("200.10")}, "", TODAY, by=staff("csr"))

    def test_only_its_cashier_or_a_manager_closes_it(self, drawer, staff):
        with pytest.raises(NotPermitted):
            close_drawer(drawer, {}, "Empty", TODAY, by=staff("clerk"))

    def test_a_closed_drawer_keeps_its_count(self, drawer, account, staff):
        close_drawer(drawer, {Method.CASH: usd("140.10"), Method.CHECK: usd(60)}, "", TODAY, by=staff("manager"))
        first, second = drawer.payments.all()
        assert take(account, 5).drawer != drawer
        move_payment(first, make.account(), TODAY, reason="Misread", by=staff("csr"))
        with pytest.raises(CannotUndo, match="has been counted"):
            void_payment(second, TODAY, reason="Never came", by=staff("manager"))
        assert make.faults() == []

    def test_one_left_open_is_not_used_the_next_day_and_raises_work(self, drawer, account):
        tomorrow = TODAY + timedelta(1)
        assert take(account, 5, on=tomorrow).drawer.date == tomorrow
        remind_of_open_drawers(tomorrow, tomorrow)
        assert WorkItem.objects.get().url == drawer.get_absolute_url()
        assert Drawer.objects.count() == 2


class TestBatches:
    @pytest.fixture
    def clerk(self, account, client_as):
        return client_as("clerk")

    def start(self, clerk, total, **typed):
        clerk.post(reverse("billing:start-batch"), {"once": uuid4(), "control_total": total, "date": TODAY, **typed})
        return Batch.objects.first()

    def key(self, clerk, batch, account, **typed):
        form = {"once": uuid4(), "account": account, "method": "check", **typed}
        return clerk.post(reverse("billing:key-batch", args=[batch.pk]), form, follow=True).text

    def test_it_posts_once_and_only_at_its_control_total(self, clerk, account):
        batch, other, once = self.start(clerk, "100.30"), make.account(), uuid4()
        post = reverse("billing:post-batch", args=[batch.pk])
        self.key(clerk, batch, scanline(account.pk, usd("70.10")))
        assert "$30.20 under the control total" in clerk.post(post).text
        assert not Payment.objects.exists()
        for _ in range(2):
            self.key(clerk, batch, other.number, amount="30.20", once=once)
        for _ in range(2):
            assert clerk.post(post).status_code == 302
        assert (balance(account), balance(other)) == (usd("-70.10"), usd("-30.20"))
        with pytest.raises(batches.BatchPosted):
            batches.remove_item(BatchItem.objects.first())
        assert make.faults() == []

    def test_a_typed_amount_outranks_the_stub_and_the_count_is_checked(self, clerk, account):
        batch = self.start(clerk, "20", control_count=2)
        assert "should have 2" in self.key(clerk, batch, scanline(account.pk, usd(70)), amount="20")

    def test_a_stack_keyed_again_is_caught_by_its_check_numbers(self, clerk, account):
        first, second = self.start(clerk, "20"), self.start(clerk, "20")
        for batch in (first, second):
            self.key(clerk, batch, account.number, amount="20", reference="1042")
        assert "already in this batch" in self.key(clerk, first, account.number, amount="20", reference="1042")
        batches.post_batch(first, TODAY)
        assert "already has that payment" in clerk.post(reverse("billing:post-batch", args=[second.pk])).text
        assert balance(account) == usd(-20)

    def test_a_bad_stub_says_why(self, clerk, account):
        batch, good = self.start(clerk, "20"), scanline(account.pk, usd(20))
        assert "check digit" in self.key(clerk, batch, good.replace("2000", "2100"))
        assert "23 digits" in self.key(clerk, batch, good[1:])
        assert "no account here" in self.key(clerk, batch, scanline(9_999_999_999, usd(20)))
        assert "There is no account 7X" in self.key(clerk, batch, "7X", amount="20")
        assert "Enter the amount" in self.key(clerk, batch, account.number)
        assert not BatchItem.objects.exists()

    def test_a_batch_cannot_be_dated_ahead(self, clerk):
        assert self.start(clerk, "20", date="2026-07-09") is None


class TestSetOff:
    def move(self, source, target, amount, *, consented=False, key="once"):
        set_off(source, target, usd(amount), TODAY, consented=consented, reason="Same customer", key=key)

    def pair(self):
        in_credit = make.account()
        owing = make.account(customer=in_credit.customer)
        make.payment(in_credit, TODAY, 80)
        make.charge(owing, "2026-05-29", 50, due="2026-06-20")
        return in_credit, owing

    def test_a_credit_pays_the_other_accounts_debt_once(self, account):
        in_credit, owing = self.pair()
        with pytest.raises(CannotSetOff, match=r"owes \$50.00"):
            self.move(in_credit, owing, 80)
        for _ in range(2):
            self.move(in_credit, owing, 50)
        assert (balance(in_credit), balance(owing)) == (usd(-30), usd(0))
        assert make.faults() == []

    def test_never_between_strangers(self, account):
        with pytest.raises(CannotSetOff, match="no holder in common"):
            self.move(self.pair()[0], account, 10, consented=True)

    def test_only_a_closed_accounts_debt_moves_and_it_is_not_past_due_on_arrival(self, account):
        _, owing = self.pair()
        new_home = make.account(customer=owing.customer)
        with pytest.raises(CannotSetOff, match="closed account"):
            self.move(owing, new_home, 50)
        owing.closed_date = TODAY
        self.move(owing, new_home, 50)
        later = standing(new_home, TODAY + timedelta(5))
        assert (balance(owing), later.balance, later.past_due) == (usd(0), usd(50), usd(0))

    def test_iliad_needs_the_customers_consent(self, iliad):
        in_credit, owing = self.pair()
        with pytest.raises(CannotSetOff, match="customer asks"):
            self.move(in_credit, owing, 50)
        self.move(in_credit, owing, 80, consented=True)
        assert balance(owing) == usd(-30)


class TestLargeCash:
    def test_exactly_ten_thousand_is_flagged_but_a_check_is_not(self, account):
        make.payment(account, TODAY, 10_000, Method.CASHIERS_CHECK)
        make.payment(make.account(name="Lee Sample"), TODAY, "9999.99", Method.CASH)
        make.payment(make.account(name="Kim Sample"), TODAY, 50_000, Method.CHECK)
        assert [(each.amount, each.file_by) for each in large_cash(TODAY)] == [(usd(10_000), make.day("2026-07-23"))]

    @pytest.mark.parametrize(("hours", "flagged"), [(23, [usd(11_000)]), (25, [])])
    def test_one_payers_cash_adds_up_across_accounts_for_24_hours(self, account, hours, flagged):
        noon, tomorrow = datetime(2026, 7, 8, 19, tzinfo=UTC), TODAY + timedelta(1)
        with time_machine.travel(noon):
            take(account, 6000)
        with time_machine.travel(noon + timedelta(hours=hours)):
            take(make.account(name="Lee Sample"), 5000, Method.MONEY_ORDER, tomorrow, payer="PAT SAMPLE")
        assert [each.amount for each in large_cash(tomorrow)] == flagged

    def test_a_decision_finishes_the_work_item(self, account, client_as):
        take(account, 12_000)
        flag_large_cash(TODAY, TODAY)
        clerk, url = client_as("clerk"), WorkItem.objects.get().url
        assert "Say why" in clerk.post(url, {"filed": "no"}).text
        assert "Filed on July 8, 2026" in clerk.post(url, {"filed": "yes"}, follow=True).text
        assert WorkItem.objects.get().done_at
        assert flag_large_cash(TODAY, TODAY) == 0
