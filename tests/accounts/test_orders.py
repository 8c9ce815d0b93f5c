from decimal import Decimal

import pytest

from accounts import orders
from accounts.meter_exchange import BadExchange, NewMeter, Registers, question_new_multipliers
from accounts.models.meters import Meter, Read
from accounts.models.orders import OrderKind, OrderStatus, ServiceOrder
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from accounts.order_terms import BadOrder, start_of
from accounts.orders import (
    Completion,
    OrderBarred,
    Step,
    complete_order,
    mark_printed,
    order_for,
    place_order,
    withdraw_order,
)
from billing.balances import standing
from core.hooks import Hook
from core.money import usd
from tests import make
from tests.make import day

Cause = Disconnection.Cause
pytestmark = pytest.mark.usefixtures("pend_oreille")


def at(on):
    return start_of(day(on))


def ordered(service, kind, on, today="2026-06-01", **fields):
    return place_order(order_for(service, kind, day(on), **fields), at(today))


def done(service, kind, on, report=None, **fields):
    order = ordered(service, kind, on, **fields)
    complete_order(order, Completion(day(on), **(report or {})), at(on))
    return order


def owed(service):
    return standing(service.account, day("2030-01-01")).balance


@pytest.mark.parametrize(
    ("asked", "offered"),
    [("2026-06-01", "June 2"), ("2026-06-05", "June 8"), ("2026-06-06", "June 8"), ("2026-09-07", "September 8")],
)
def test_a_request_needs_notice_and_a_switching_day(asked, offered):
    with pytest.raises(BadOrder, match=f"next such day is {offered}"):
        ordered(make.service(), OrderKind.DISCONNECT, asked, cause=Cause.REQUEST)
    assert not ServiceOrder.objects.exists()


def test_urgent_work_is_done_on_any_day():
    order = ordered(make.service(), OrderKind.DISCONNECT, "2026-06-06", "2026-06-06", cause=Cause.HAZARD, urgent=True)
    assert order.status == OrderStatus.OPEN


def test_the_same_work_is_ordered_once():
    service = make.service()
    first = ordered(service, OrderKind.READ, "2026-06-02", key="form")
    assert ordered(service, OrderKind.READ, "2026-06-02", key="form") == first
    with pytest.raises(BadOrder, match="already ordered"):
        ordered(service, OrderKind.READ, "2026-06-03")


@pytest.mark.parametrize(("remote", "fee"), [(False, 275), (True, 30)])
def test_reconnection_ends_the_disconnection_and_draws_its_fee(remote, fee):
    service = make.service()
    Meter.objects.update(remote_switch=True)
    done(service, OrderKind.DISCONNECT, "2026-06-02", cause=Cause.REQUEST)
    order = done(service, OrderKind.RECONNECT, "2026-06-09", remote=remote)
    off = service.disconnections.get()
    assert (off.cause, off.off_date, off.on_date) == (Cause.REQUEST, day("2026-06-02"), day("2026-06-09"))
    with pytest.raises(BadOrder, match="already been completed"):
        complete_order(order, Completion(day("2026-06-09")), at("2026-06-09"))
    assert owed(service) == usd(fee)


def test_only_a_switchable_meter_is_worked_remotely():
    with pytest.raises(BadOrder, match="remotely switched"):
        ordered(make.service(), OrderKind.DISCONNECT, "2026-06-02", cause=Cause.REQUEST, remote=True)


@pytest.mark.parametrize(("restored", "fee"), [("2026-07-01", 0), ("2026-07-02", 275)])
def test_a_courtesy_shut_off_is_free_for_under_thirty_days(restored, fee):
    service = make.service()
    done(service, OrderKind.COURTESY, "2026-06-02", restore_date=day("2026-07-01"))
    complete_order(service.orders.pending().get(), Completion(day(restored)), at(restored))
    assert owed(service) == usd(fee)


def test_a_courtesy_shut_off_of_thirty_days_is_refused():
    with pytest.raises(BadOrder, match="fewer than 30 days"):
        ordered(make.service(), OrderKind.COURTESY, "2026-06-02", restore_date=day("2026-07-02"))


@pytest.mark.parametrize(
    ("cause", "since", "needed"),
    [(Cause.REQUEST, "2024-12-03", False), (Cause.REQUEST, "2024-12-02", True), (Cause.HAZARD, "2026-05-30", True)],
)
def test_the_state_inspects_after_eighteen_months_or_a_hazard(cause, since, needed):
    service = make.service()
    Disconnection.objects.create(service=service, cause=cause, off_date=day(since))
    if needed:
        with pytest.raises(OrderBarred, match="inspection"):
            ordered(service, OrderKind.RECONNECT, "2026-06-02")
    done(service, OrderKind.RECONNECT, "2026-06-02", inspection="EP-1" if needed else "", fee_arranged=True)
    assert service.disconnections.get().on_date


def test_a_bar_stops_each_step_and_changes_nothing(monkeypatch):
    barred = set(Step)
    monkeypatch.setattr(orders, "BARS", Hook())
    orders.BARS.add(lambda attempt: ["A heat alert stands."] if attempt.step in barred else [])
    service = make.service()
    with pytest.raises(OrderBarred, match="heat alert"):
        ordered(service, OrderKind.DISCONNECT, "2026-06-02", cause=Cause.NONPAYMENT, urgent=True)
    barred.remove(Step.ORDER)
    order = ordered(service, OrderKind.DISCONNECT, "2026-06-02", cause=Cause.NONPAYMENT)
    with pytest.raises(OrderBarred):
        mark_printed(order, at("2026-06-02"))
    with pytest.raises(OrderBarred):
        complete_order(order, Completion(day("2026-06-02")), at("2026-06-02"))
    assert ServiceOrder.objects.get().status == OrderStatus.OPEN
    assert not Disconnection.objects.exists()


def test_a_withdrawn_order_cannot_be_completed_from_a_stale_copy():
    order = ordered(make.service(), OrderKind.DISCONNECT, "2026-06-02", cause=Cause.REQUEST)
    withdraw_order(ServiceOrder.objects.get(), "They are staying.", day("2026-06-02"))
    with pytest.raises(BadOrder, match=r"withdrawn\. They are staying"):
        complete_order(order, Completion(day("2026-06-02")), at("2026-06-02"))


def test_a_re_read_replaces_that_days_read_and_may_draw_the_trip_fee():
    service = make.service()
    make.read(service, "2026-06-02", 9000, kw=4)
    order = done(service, OrderKind.READ, "2026-06-02", {"registers": Registers(Decimal(900)), "chargeable": True})
    assert list(Read.objects.standing()) == [order.read]
    assert (order.read.value, order.read.kw, owed(service)) == (900, 4, usd(100))


def exchange(service, on, final, number="NEW", first=0, multiplier=1):
    new = NewMeter(number, Registers(Decimal(first)), Decimal(multiplier), dials=5)
    return done(service, OrderKind.EXCHANGE, on, {"registers": Registers(Decimal(final)), "new_meter": new})


def test_an_exchange_ends_one_installation_and_starts_the_next():
    service = make.service(last_read=1000)
    exchange(service, "2026-06-10", 1400, first=7)
    old, new = service.installations.all()
    assert (old.removed_date, old.meter.reads.get().value) == (day("2026-06-10"), 1400)
    assert (new.installed_date, new.initial_read, new.meter.number) == (day("2026-06-10"), 7, "NEW")


def test_a_meter_in_use_elsewhere_is_refused():
    service, other = make.service(), make.service()
    with pytest.raises(BadExchange, match="in use"):
        exchange(service, "2026-06-10", 400, number=other.installations.get().meter.number.lower())
    assert service.installations.get().removed_date is None
    assert not Read.objects.exists()


@pytest.mark.parametrize(("multiplier", "advance", "doubted"), [(1, 200, 1), (1, 8000, 0), (40, 5, 0)])
def test_a_drop_in_usage_after_a_new_multiplier_raises_work(multiplier, advance, doubted):
    service = make.service(multiplier=40)
    exchange(service, "2026-06-10", 120, multiplier=multiplier)
    assert question_new_multipliers(day("2026-06-11")) == 0
    make.read(service, "2026-06-30", advance)
    assert [question_new_multipliers(day("2026-06-30")) for _ in range(2)] == [doubted, 0]
    assert WorkItem.objects.filter(detail__contains="from 40 to 1").count() == doubted
