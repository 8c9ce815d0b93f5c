"""The counter, the mail, Auto Pay and the month's close."""

from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal

from django.utils.timezone import get_current_timezone

from accounts.models.customers import Account
from billing.adjustments import adjust
from billing.autopay.drafts import effective_date
from billing.autopay.enrollment import enroll
from billing.autopay.files import NothingToDraft, make_bank_file
from billing.balances import standing
from billing.books.closing import close_month, obstacles
from billing.cashiering import batches, large_cash
from billing.cashiering.drawers import close_drawer, open_drawer, takings
from billing.cashiering.reversals import return_payment
from billing.invoices import Item, raise_invoice
from billing.models.autopay import AutoPay, Means
from billing.models.payments import Batch, BatchItem, Method, ReturnCause
from billing.payments import record_payments, take_payment
from billing.refunds import request_refund
from core.actor import acting_as
from core.duties import Role
from core.money import usd
from core.periods import DAY, month_of
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.models.schedules import CustomerClass

WEEK = timedelta(days=7)


@story()
def pays_from_the_bank(town: Town) -> Story:
    """A household on Auto Pay. Its drafts are under Money, Auto Pay."""
    account = town.take()
    town.stop_paying(account)
    bank = {"routing": "123456780", "bank_account": "000555010042", "holder_name": account.customer.name}
    enroll(AutoPay(account=account, means=Means.BANK, **bank), town.day)
    for billed in town.bill_dates:
        yield billed + DAY
        bill = account.bills.last()
        while bill and effective_date(town.day) < bill.due_date:
            yield town.day + DAY
        with suppress(NothingToDraft):
            make_bank_file(datetime.combine(town.day, time(9), get_current_timezone()))


@story()
def bounces_a_check(town: Town) -> Story:
    """A check that the bank returned, and that was made good in cash. That day's drawer was a dollar short."""
    account = town.take()
    yield town.bill_dates[-2]
    town.stop_paying(account)
    yield town.day + DAY
    check = town.pay(account)
    yield town.day + WEEK
    if check:
        return_payment(check, town.day, cause=ReturnCause.INSUFFICIENT_FUNDS)
        _pay_at_the_counter(town, account)
    town.resume_paying(account)


def _pay_at_the_counter(town: Town, account: Account) -> None:
    cashier = town.staff(Role.CSR)
    with acting_as(cashier.username):
        drawer = open_drawer(usd(150), town.day)
        take_payment(town.payment(account.pk, standing(account, town.day).owed, Method.CASH), town.day)
        counted = takings(drawer)
        counted[Method.CASH] += drawer.opening_cash - usd(1)
        close_drawer(drawer, counted, "Probably a dollar too much in change.", town.day, by=cashier)


@story()
def overpays_by_mail(town: Town) -> Story:
    """An overpayment that came in a batch of mail. Its refund waits for a manager's approval."""
    account = town.take()
    yield town.today
    amount = max(standing(account, town.day).balance, usd(0)) + usd(450)
    with acting_as(Role.CLERK):
        batch = batches.save_batch(
            Batch(key="demo", date=town.day, label="morning mail", control_total=amount), town.day
        )
        check = BatchItem(
            key="demo", batch=batch, account=account, received=amount, method=Method.CHECK, reference="5120"
        )
        batches.add_item(check, {})
        batches.post_batch(batch, town.day)
    with acting_as(Role.CSR):
        request_refund(account, town.day, reason="Sent the wrong check.", by=town.staff(Role.CSR), key="demo")


@story()
def damages_a_meter(town: Town) -> Story:
    """An open invoice for a damaged meter, and a small credit made by hand."""
    account = town.take()
    yield town.today
    fund = town.service(account).fund
    items = [
        Item("Replacement meter", usd("186.40"), fund=fund),
        Item("Crew", usd(92), fund=fund, quantity=Decimal("1.5"), unit="hours"),
    ]
    with acting_as(Role.CSR):
        raise_invoice(account, "Meter struck by a snowplow", items, town.day, key="demo")
        wording = {"description": "Missed appointment credit", "reason": "The crew came a day late."}
        adjust(account, usd(-20), town.day, by=town.staff(Role.CSR), key="demo", **wording)


@story()
def closes_a_month(town: Town) -> Story:
    """The first month's books are closed. The later ones are left for you."""
    yield town.today
    month = month_of(town.bill_dates[0])
    if not any(obstacles(month, town.day)):
        with acting_as(Role.CLERK):
            close_month(month, town.day)


@story(needs=large_cash.THRESHOLD)
def pays_in_cash(town: Town) -> Story:
    """A business that paid ahead with enough cash for the Form 8300 list."""
    account = town.take(CustomerClass.COMMERCIAL)
    yield town.today - timedelta(days=3)
    cash = town.payment(account.pk, town.policy.get(large_cash.THRESHOLD, town.day), Method.CASH)
    record_payments([cash], town.day)
