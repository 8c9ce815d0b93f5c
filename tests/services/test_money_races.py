"""Two people at once, on PostgreSQL. Each race is also run with the locks taken away, and must then go wrong."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, time

import pytest
from django.db import connection, transaction
from django.db.models import QuerySet

from billing.adjustments import adjust
from billing.approvals import decide
from billing.autopay.enrollment import enroll
from billing.autopay.files import make_bank_file
from billing.balances import standing
from billing.books import closing
from billing.cashiering import batches
from billing.cashiering.drawers import close_drawer, open_drawer
from billing.cashiering.reversals import return_payment
from billing.models.autopay import AutoPay, Means
from billing.models.payments import Batch, BatchItem, Method, Payment, ReturnCause
from billing.payments import take_payment
from billing.refunds import request_refund
from core.actor import acting_as
from core.money import usd
from core.periods import month_of
from core.refusals import Refusal
from rates.samples import fill_sample_figures
from tests import make
from tests.services.servers import wait_until

JUNE_30, TODAY = make.day("2026-06-30"), make.day("2026-07-17")


def race(first, second):
    """`second` runs while `first` is done but not committed. Returns whether it ended well: done, or refused."""

    def other_desk():
        try:
            second()
        except Refusal:
            pass
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        first()
        other = pool.submit(other_desk)
        wait_until(lambda: other.done() or someone_waits_for_us())
    return other.exception() is None


def someone_waits_for_us():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()


def balance(account):
    return standing(account, TODAY).balance


def pay(account, amount, key="click"):
    with acting_as("csr"):
        take_payment(Payment(key=key, account=account, date=TODAY, amount=usd(amount), method=Method.CASH), TODAY)


def a_double_click_pays_once(account, staff):
    with acting_as("csr"):
        open_drawer(usd(0), TODAY)
    return race(lambda: pay(account, 50), lambda: pay(account, 50)) and balance(account) == usd(-50)


def a_resent_batch_pays_once(account, staff):
    def keyed(key):
        batch = batches.save_batch(Batch(key=key, date=TODAY, control_total=usd(50)), TODAY)
        check = {"received": usd(50), "method": Method.CHECK, "reference": "1042"}
        batches.add_item(BatchItem(key=key, batch=batch, account=account, **check), {})
        return lambda: batches.post_batch(batch, TODAY)

    return race(keyed("first"), keyed("second")) and balance(account) == usd(-50)


def a_payment_is_returned_once(account, staff):
    payment = make.payment(account, TODAY, 50)

    def bounce():
        return_payment(payment, TODAY, cause=ReturnCause.STOPPED)

    return race(bounce, bounce) and balance(account) == usd(25)


def a_credit_is_refunded_once(account, staff):
    make.payment(account, TODAY, 50)

    def refund(key):
        return lambda: request_refund(account, TODAY, reason="Overpaid", by=None, key=key)

    return race(refund("first"), refund("second")) and balance(account) == usd(0)


def credit(account, amount, key):
    return adjust(account, -usd(amount), TODAY, description="Goodwill", reason="Outage", by=None, key=key)


def two_adjustments_cannot_slip_under_the_limit(account, staff):
    ended_well = race(lambda: credit(account, 90, "first"), lambda: credit(account, 90, "second"))
    return ended_well and balance(account) == usd(-90)


def two_approvals_post_once(account, staff):
    approval = credit(account, 500, "large").approval

    def approve(user):
        return lambda: decide(approval, TODAY, approve=True, by=user)

    return race(approve(staff("manager")), approve(staff("general-manager"))) and balance(account) == usd(-500)


def a_drawer_does_not_close_under_a_payment(account, staff):
    with acting_as("csr"):
        drawer = open_drawer(usd(0), TODAY)
    manager = staff("manager")
    return race(lambda: pay(account, 50), lambda: close_drawer(drawer, {}, "", TODAY, by=manager))


def a_bill_being_paid_is_not_drafted(account, staff):
    fill_sample_figures(TODAY)
    make.read(make.service("11", account), "2026-06-29", 1000)
    enroll(AutoPay(account=account, means=Means.BANK, routing="123456780", bank_account="55501"), JUNE_30)
    due = make.bill_month(JUNE_30)[account.pk].amount_due
    ended_well = race(lambda: pay(account, due), lambda: make_bank_file(datetime.combine(TODAY, time(9))))
    return ended_well and balance(account) == usd(0)


def a_close_waits_for_a_posting(account, staff):
    return race(lambda: make.payment(account, JUNE_30, 50), lambda: closing.close_month(month_of(JUNE_30), TODAY))


def a_posting_waits_for_a_close(account, staff):
    ended_well = race(lambda: closing.close_month(month_of(JUNE_30), TODAY), lambda: make.payment(account, JUNE_30, 50))
    return ended_well and balance(account) == usd(0)


@pytest.mark.only_on("postgresql")
@pytest.mark.parametrize("with_locks", [True, False], ids=["locked", "control"])
@pytest.mark.parametrize(
    "holds",
    [
        a_double_click_pays_once,
        a_resent_batch_pays_once,
        a_payment_is_returned_once,
        a_credit_is_refunded_once,
        two_adjustments_cannot_slip_under_the_limit,
        two_approvals_post_once,
        a_drawer_does_not_close_under_a_payment,
        a_bill_being_paid_is_not_drafted,
        a_close_waits_for_a_posting,
        a_posting_waits_for_a_close,
    ],
)
def test_race(transactional_db, pend_oreille, staff, monkeypatch, holds, with_locks):
    if not with_locks:
        monkeypatch.setattr(QuerySet, "select_for_update", lambda rows, **options: rows)
        monkeypatch.setattr(closing, "hold_the_ledger", lambda: None)
    staff("csr")
    assert (holds(make.account(), staff) and not make.faults()) == with_locks
