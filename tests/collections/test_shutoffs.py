import pytest

from accounts.models.meters import Meter
from accounts.models.orders import OrderKind
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from accounts.orders import OrderBarred, mark_printed, order_for, place_order
from billing.deposits import require_deposit
from billing.fees import fees_charged
from billing.models.deposits import Deposit
from billing.models.prepay import PrePay
from collections_app.heat.recording import enter_alert
from collections_app.models.notices import Cause
from collections_app.notices.other_causes import issue_notice
from collections_app.protections.medical import place_medical_hold
from collections_app.shutoff.evidence import evidence_pdf
from collections_app.shutoff.ordering import record_visit
from collections_app.shutoff.reconnection import order_reconnections
from collections_app.terms import Terms
from core.actor import acting_as
from core.money import usd
from tests import make
from tests.collecting import (
    agree,
    at,
    cut_off,
    finish,
    fresh,
    noticed_on_bill,
    noticed_twice,
    order_off,
    owing,
    reasons,
)
from tests.make import day
from tests.paper import text_of


def fees(account):
    charged = fees_charged().filter(account=account).exclude(code="late").order_by("id")
    return [(fee.code, str(fee.amount.amount)) for fee in charged]


@pytest.mark.parametrize(
    ("utility", "on", "why"),
    [
        ("iliad", "2026-11-09", ""),
        ("iliad", "2026-11-10", "the day before a holiday"),
        ("iliad", "2026-11-11", "a holiday"),
        ("iliad", "2026-11-13", "a Friday"),
        ("iliad", "2026-07-02", "the day before a holiday"),
        ("pend_oreille", "2026-11-10", ""),
        ("pend_oreille", "2026-09-07", "a holiday"),
        ("pend_oreille", "2026-11-14", "a Saturday"),
    ],
)
def test_the_days(request, utility, on, why):
    request.getfixturevalue(utility)
    assert Terms().why_not_on(day(on)) == why


@pytest.mark.parametrize(("schedule", "first"), [("11", 7), ("W-SUNVALE", 8)])
def test_the_hours(pend_oreille, schedule, first):
    service = noticed_on_bill(schedule=schedule)
    allowed = [hour for hour in range(5, 19) if not reasons(service, "2026-08-17", at=at("2026-08-17", hour).time())]
    assert allowed == list(range(first, 16))


def test_a_remote_switch_is_not_thrown_at_night(pend_oreille):
    service = noticed_on_bill()
    Meter.objects.update(remote_switch=True)
    with pytest.raises(OrderBarred, match="07:00 to 16:00"):
        finish(order_off(service, "2026-08-17"), "2026-08-17", hour=16)


@pytest.mark.parametrize(
    "at_nine",
    [
        lambda account, by: make.payment(account, "2026-07-29", 200),
        lambda account, by: enter_alert("Heat Advisory", day("2026-07-29"), day("2026-07-29"), at("2026-07-29", 9)),
        lambda account, by: place_medical_hold(account, "emergency", day("2026-07-29"), source="A neighbor"),
        lambda account, by: agree(account, 200, 2, "2026-08-15", "2026-07-29", by),
    ],
    ids=["payment", "alert", "medical", "arrangement"],
)
def test_what_happens_at_nine_stops_the_visit_at_ten(iliad, staff, at_nine):
    service = noticed_twice()
    order = order_off(service, "2026-07-29")
    mark_printed(order, at("2026-07-29", 8))
    at_nine(service.account, staff("csr"))
    assert fresh(order).status == "withdrawn"
    assert WorkItem.objects.filter(title__startswith="Call the crew now").exists()
    with pytest.raises(OrderBarred):
        order_off(service, "2026-07-29")


def test_an_order_placed_ahead_waits_for_its_day_to_be_checked(iliad):
    order = order_off(noticed_twice(), "2026-07-29", ordered="2026-07-27")
    with pytest.raises(OrderBarred, match="not been checked"):
        mark_printed(order, at("2026-07-29"))
    with pytest.raises(OrderBarred, match="not been checked"):
        finish(order, "2026-07-29")


def test_urgency_overrides_nothing(iliad):
    order = order_for(owing(), OrderKind.DISCONNECT, day("2026-07-17"), cause="nonpayment", urgent=True)
    with pytest.raises(OrderBarred) as barred:
        place_order(order, at("2026-07-17"))
    assert len(barred.value.reasons) == 3


@pytest.mark.parametrize(("kind", "held", "free"), [("emergency", "08-05", "08-06"), ("certificate", "08-27", "08-31")])
def test_a_medical_hold_runs_its_time(iliad, kind, held, free):
    service = noticed_twice()
    place_medical_hold(service.account, kind, day("2026-07-29"), source="A nurse")
    assert "medical" in reasons(service, f"2026-{held}")
    assert "medical" not in reasons(service, f"2026-{free}")


def test_prepay_needs_no_notice_but_meets_every_other_bar(pend_oreille):
    service = make.service()
    PrePay.objects.create(account=service.account, start_date=day("2026-07-01"), month=day("2026-07-01"))
    assert reasons(service, "2026-07-16") == set()
    assert reasons(service, "2026-07-17", checked=False) == {"day", "heat-unchecked"}
    make.payment(service.account, "2026-07-20", "0.01")
    assert reasons(service, "2026-07-20") == {"no-notice"}


def test_the_evidence_is_one_pdf_with_its_notices(iliad):
    service = noticed_twice()
    make.payment(service.account, "2026-07-27", 30)
    with acting_as("casey"):
        cut_off(service, "2026-07-29")
    printed = text_of(evidence_pdf(service.account.shutoffs.get()))
    for words in ("Wednesday, July 29, 2026", "casey", "$170.00 was unpaid", "-$30.00", "No heat alert covered"):
        assert words in printed
    assert printed.count("Unless you pay it") == 2


@pytest.mark.parametrize(
    ("remote", "charged"),
    [(True, [("remote-reconnection", "30.00")]), (False, [("field-collection", "100.00"), ("reconnection", "275.00")])],
)
def test_reconnection_waits_for_payment_and_draws_its_fee(pend_oreille, remote, charged):
    service = noticed_on_bill()
    Meter.objects.update(remote_switch=remote)
    cut_off(service, "2026-08-17")
    with pytest.raises(OrderBarred, match=r"\$101\.50 is past due"):
        order_reconnections([service], day("2026-08-18"), at("2026-08-17"))
    make.payment(service.account, "2026-08-17", "101.50")
    assert WorkItem.objects.get(key__startswith="reconnect:").done_at is None
    with pytest.raises(OrderBarred, match=rf"\${charged[-1][1]} of the fee to reconnect is neither paid nor arranged"):
        order_reconnections([service], day("2026-08-18"), at("2026-08-17"))
    finish(order_reconnections([service], day("2026-08-18"), at("2026-08-17"), fee_arranged=True)[0], "2026-08-18")
    assert fees(service.account) == charged
    assert WorkItem.objects.get(key__startswith="reconnect:").done_at


def test_paying_the_arrears_and_the_fee_is_enough_though_a_newer_bill_is_unpaid(pend_oreille):
    service = noticed_on_bill()
    Meter.objects.update(remote_switch=True)
    cut_off(service, "2026-08-17")
    make.payment(service.account, "2026-08-17", "131.49")
    with pytest.raises(OrderBarred, match=r"\$0\.01 of the fee"):
        order_reconnections([service], day("2026-08-18"), at("2026-08-17"))
    make.payment(service.account, "2026-08-17", "0.01")
    assert order_reconnections([service], day("2026-08-18"), at("2026-08-17"))


def test_a_protected_household_is_reconnected_before_it_pays_the_fee(pend_oreille):
    service = noticed_on_bill()
    cut_off(service, "2026-08-17")
    place_medical_hold(service.account, "emergency", day("2026-08-17"), source="A neighbor")
    assert order_reconnections([service], day("2026-08-18"), at("2026-08-17"))


@pytest.mark.parametrize(("schedule", "pays_first"), [("W-MF-RES", True), ("11", False)])
def test_only_water_that_the_customer_had_turned_off_waits_for_its_fee(pend_oreille, schedule, pays_first):
    service = make.service(schedule)
    Disconnection.objects.create(service=service, cause=Disconnection.Cause.REQUEST, off_date=day("2026-06-01"))

    def order():
        return place_order(
            order_for(service, OrderKind.RECONNECT, day("2026-08-18"), fee_arranged=True), at("2026-08-17")
        )

    if pays_first:
        with pytest.raises(OrderBarred, match=r"\$275\.00 of the fee to reconnect is to be paid first"):
            order()
        make.payment(service.account, "2026-08-17", 275)
    assert order().is_pending


def test_a_deposit_must_be_paid_or_arranged_first(iliad, staff):
    service = noticed_twice()
    cut_off(service, "2026-07-29")
    make.payment(service.account, "2026-07-29", 204)
    require_deposit(service.account, usd(60), day("2026-07-29"), reason=Deposit.Reason.RECONNECTION)
    with pytest.raises(OrderBarred, match="deposit"):
        order_reconnections([service], day("2026-07-30"), at("2026-07-29"))
    agree(service.account, 60, 2, "2026-08-15", "2026-07-29", staff("csr"))
    finish(order_reconnections([service], day("2026-07-30"), at("2026-07-29"))[0], "2026-07-30")
    assert fees(service.account) == [("reconnection", "20.00")]


def test_tampering_needs_an_inspection(pend_oreille):
    service = make.service()
    issue_notice(service, Cause.TAMPERING, day("2026-07-31"), reason="The seal is cut.", remedy="Call us.", key="seal")
    cut_off(service, "2026-08-17", nonpayment=False)
    with pytest.raises(OrderBarred, match="inspection"):
        order_reconnections([service], day("2026-08-19"), at("2026-08-17"))
    assert order_reconnections(
        [service], day("2026-08-19"), at("2026-08-17"), inspection="Permit 12", fee_arranged=True
    )


def test_payment_at_the_door_draws_one_visit_charge(iliad):
    service = noticed_twice()
    order = order_off(service, "2026-07-29")
    mark_printed(order, at("2026-07-29"))
    make.payment(service.account, "2026-07-29", 220)
    for _ in range(2):
        record_visit(order, "Paid at the door.", day("2026-07-29"))
    assert fees(service.account) == [("disconnection-visit", "20.00")]
