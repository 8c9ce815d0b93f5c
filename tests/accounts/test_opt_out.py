import pytest

from accounts.meter_exchange import NewMeter
from accounts.models.opt_out import OptOut
from accounts.models.orders import OrderKind
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from accounts.opt_out import CannotOptOut, enroll, order_reads, reasons_ineligible
from accounts.order_terms import start_of
from accounts.orders import order_for, place_order
from billing.fees import charge_fee
from core.money import usd
from tests import make
from tests.make import day
from tests.moving import crew_does, shown

pytestmark = pytest.mark.usefixtures("pend_oreille")
TODAY = day("2026-06-10")


def signed_up(service, amps=200):
    return enroll(OptOut(service=service, signed_by="Pat Sample", signed_date=TODAY), TODAY, TODAY, amps=amps)


def test_it_starts_with_the_new_meter_and_draws_both_fees():
    service = make.service()
    order = signed_up(service).order
    assert not service.opted_out
    crew_does(order, TODAY, 300, new_meter=NewMeter("DIAL", shown(10)))
    make.read(service, "2026-06-30", 710)
    bill = make.bill_month("2026-06-30")[service.account_id]
    assert [segment.usage for segment in bill.services.get().segments] == [300, 700]
    assert (bill.other_activity, bill.new_charges) == (usd(100), usd("35.50") + usd(66) + usd(30))


@pytest.mark.parametrize(
    ("service", "amps", "why"),
    [({"schedule": "15"}, 200, "residential"), ({"multiplier": 40}, 200, "CT meter"), ({}, 401, "400 amps")],
)
def test_a_service_that_is_not_eligible_is_told_why(service, amps, why):
    with pytest.raises(CannotOptOut, match=why):
        signed_up(make.service(**service), amps)
    assert not OptOut.objects.exists()


def test_net_metering_and_tampering_bar_it():
    service = make.service()
    service.installations.update(initial_received=0)
    charge_fee(service.account_id, "tampering", TODAY)
    net, tampering = reasons_ineligible(service, TODAY)
    assert ("net-metered" in net, "tampering" in tampering) == (True, True)


def test_after_a_shut_off_it_takes_a_year_of_paying_on_time():
    service = make.service()
    Disconnection.objects.create(
        service=service, cause="nonpayment", off_date=day("2025-06-02"), on_date=day("2025-06-10")
    )
    assert [bool(reasons_ineligible(service, day(on))) for on in ("2026-06-09", "2026-06-10")] == [True, False]
    make.charge(service.account, "2025-08-29", 80, due="2025-09-20")
    make.payment(service.account, "2025-09-22", 80)
    assert "September 20, 2026" in reasons_ineligible(service, TODAY)[0]


def test_a_shut_off_for_nonpayment_ends_it(monkeypatch):
    monkeypatch.setattr("accounts.orders.BARS", [])
    service = make.service(opted_out=True)
    crew_does(place_order(order_for(service, OrderKind.DISCONNECT, TODAY, cause="nonpayment"), start_of(TODAY)), TODAY)
    service.refresh_from_db()
    assert (service.opted_out, WorkItem.objects.filter(title__contains="advanced meter").count()) == (False, 1)


def test_a_read_is_ordered_every_third_month_in_time_for_the_bill():
    service = make.service(opted_out=True)
    assert [order_reads(day(on)) for on in ("2026-07-31", "2026-08-01", "2026-08-02")] == [0, 1, 0]
    order = service.orders.get()
    assert order.scheduled_date == day("2026-08-24")
    crew_does(order, "2026-08-24", 900)
    assert [order_reads(day(on)) for on in ("2026-10-31", "2026-11-01")] == [0, 1]
