from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from accounts import orders
from accounts.models.documents import Document
from accounts.models.meters import Meter, PastUsage
from accounts.models.orders import OrderKind, OrderStatus, ServiceOrder
from accounts.models.services import Disconnection, Premises
from accounts.models.work import WorkItem
from billing.balances import standing
from billing.corrections import Request, difference_of, preview
from billing.models.bills import BillKind
from billing.models.payments import Method, Payment
from billing.models.prepay import PrePay
from billing.models.runs import Outcome
from billing.payments import take_payment
from billing.posting import bill_now
from billing.prepay.charges import charge_day
from billing.prepay.enrollment import PrePayRefused, join, leave
from billing.prepay.switching import order_disconnections, warn_of_low_credit
from core import clock
from core.hooks import Hook
from core.money import usd
from rates.models.policy import CityTax
from tests import make
from tests.make import day

JUNE_1 = day("2026-06-01")


def switchable(**options):
    service = make.service(billed_through=JUNE_1, **options)
    Meter.objects.update(remote_switch=True)
    return service


@pytest.fixture
def service(pend_oreille):
    service = switchable(on=make.account(email="pat@example.com"))
    make.payment(service.account, JUNE_1, 200)
    join(service.account, JUNE_1)
    return service


def live(service, days, *, daily=33, unread=(), start=1):
    """Read the meter and charge the account on each of the days after June 1."""
    for passed in range(start, days + 1):
        today = JUNE_1 + timedelta(passed)
        if passed not in unread:
            make.read(service, today, daily * passed)
        charge_day(today)
    return today


def credit(service, on):
    return -standing(service.account, on).balance


def test_a_day_is_its_share_of_the_month_and_its_energy(service):
    today = live(service, 1)
    charge_day(today)
    assert credit(service, today) == usd(200) - usd(Decimal("35.50") / 30 + Decimal("2.18"))


def test_rebilling_an_unread_month_estimates_nothing(service):
    PastUsage.objects.create(service=service, start_date=day("2026-05-01"), end_date=JUNE_1, usage=900)
    today = live(service, 30, unread=range(31))
    assert difference_of(preview(Request(service.account.bills.get()), today)) == usd(0)


@pytest.mark.parametrize("unread", [(), (1, 2, 14, 15, 29)])
def test_a_whole_month_equals_the_ordinary_bill_to_the_cent(service, unread):
    CityTax.objects.create(city="Newport", percent=Decimal("6.383"), citation="Ordinance 1")
    Premises.objects.update(in_city=True)
    ordinary = make.service(billed_through=JUNE_1, premises=service.premises)
    make.read(ordinary, "2026-07-01", 33 * 30)

    today = live(service, 30, unread=unread)

    bills = make.bill_month(today)
    assert list(bills) == [ordinary.account_id]
    assert usd(200) - credit(service, today) == bills[ordinary.account_id].new_charges == usd("107.28")
    assert service.account.bills.get().kind == BillKind.PREPAY
    assert service.account.run_items.get().outcome == Outcome.NOT_DUE
    assert (Document.objects.count(), make.faults()) == (0, [])


def test_the_next_month_starts_from_where_the_last_ended(service):
    today = live(service, 31)
    assert credit(service, today) == usd(200) - usd("100.84") - usd(Decimal("35.50") / 31 + Decimal("2.18"))


def test_a_missing_read_is_never_estimated(service):
    today = live(service, 3, unread=(1, 2, 3))
    assert credit(service, today) == usd("196.45")


def test_a_bad_read_stops_the_charges_and_asks_for_a_person(service):
    today = live(service, 2)
    Meter.objects.get().installations.update(initial_read=500)
    before = credit(service, today)
    today = live(service, 3, start=3)
    assert credit(service, today) == before
    assert "below its last actual read" in WorkItem.objects.get().detail


def test_leaving_hands_the_days_to_the_next_bill(service):
    today = live(service, 10)
    leave(service.account, today)
    make.read(service, "2026-06-29", 1000)
    assert make.bill_month("2026-06-30")[service.account_id].balance == usd("-98.50")


def test_a_closing_bill_replaces_the_daily_charges(service):
    today = live(service, 15)
    service.end_date = today
    service.save()
    assert bill_now(service.account, today).balance == usd("17.75") + usd("32.67") - usd(200)
    assert not PrePay.objects.current().exists()


def test_joining_needs_a_remote_switch_and_no_water(pend_oreille):
    service = make.service()
    make.service("W-SUNVALE", service.account)
    with pytest.raises(PrePayRefused, match=r"cannot be switched remotely.*is for electric service"):
        join(service.account, JUNE_1)


def test_joining_needs_credit_beyond_the_unbilled_days(pend_oreille, client_as, set_today):
    service = switchable()
    make.read(service, set_today("2026-06-16"), 500)
    page = client_as("csr").post(reverse("billing:join-prepay", args=[service.account_id]))
    assert "Take a payment of $70.75 first" in page.text
    assert not PrePay.objects.exists()
    assert not service.account.entries.exists()


def test_a_card_payment_is_at_least_five_dollars(service):
    def pay(amount, method):
        payment = Payment(key=f"{amount}{method}", account=service.account, date=JUNE_1, amount=amount, method=method)
        return take_payment(payment, JUNE_1)

    with pytest.raises(PrePayRefused, match=r"\$5.00"):
        pay(usd("4.99"), Method.CARD)
    assert pay(usd(5), Method.CARD).pk
    assert pay(usd(1), Method.CASH).pk


def test_low_credit_is_emailed_once_for_each_payment(service):
    today = live(service, 1, daily=2800)
    for _ in range(2):
        warn_of_low_credit(today)
    assert "$14.02 of credit left" in Document.objects.get().email_text


class TestAtZero:
    @pytest.fixture
    def today(self, service, set_today, monkeypatch):
        monkeypatch.setattr(orders, "BARS", Hook())
        return set_today(live(service, 1, daily=3100))

    def test_a_disconnection_is_ordered_once_and_a_payment_withdraws_it(self, service, today):
        assert [order_disconnections(clock.now()) for _ in range(2)] == [1, 0]
        make.payment(service.account, today, 6)
        assert ServiceOrder.objects.get().status == OrderStatus.WITHDRAWN

    def test_a_bar_stops_the_order(self, today):
        orders.BARS.add(lambda attempt: ["There is a heat alert."])
        assert order_disconnections(clock.now()) == 0

    def test_twenty_dollars_of_credit_reconnects_with_no_fee(self, service, today):
        Disconnection.objects.create(service=service, cause="nonpayment", off_date=today)
        make.payment(service.account, today, "25.77")
        assert not ServiceOrder.objects.exists()

        make.payment(service.account, today, "0.01")
        order = ServiceOrder.objects.get(kind=OrderKind.RECONNECT)
        orders.complete_order(order, orders.Completion(today), clock.now())
        assert credit(service, today) == usd(20)
