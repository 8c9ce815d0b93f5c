"""Idle service, ready-to-serve lots, availability letters and non-metered lots."""

import pytest

from accounts.identity import Proof
from accounts.models.work import WorkItem
from billing.application_terms import conditions
from billing.applying import services_to_take
from billing.connections.availability_letters import issue_letter, record_permit
from billing.connections.deadlines import advance_connections
from billing.connections.idle import idle_services, record_notice, release_notice, title_notice_pdf
from billing.connections.invoicing import enter_costs, invoice_connection
from billing.connections.ordering import arrange_installation
from billing.connections.ready_to_serve import discontinue
from billing.models.connections import Connection, Kind, Stage
from billing.models.unserved_lots import AvailabilityLetter, Discontinuance, TitleNotice
from core.money import usd
from rates.drafts import copy_version
from rates.models.policy import Fee
from rates.models.schedules import Schedule
from rates.publishing import publish
from tests import make
from tests.connecting import MONDAY, amounts, apply, apply_at, connect, lot, pay, refused, sample_klickitat, system
from tests.make import day
from tests.moving import move_in
from tests.paper import text_of

TODAY = day(MONDAY)


def served(schedule, code, **fields):
    place = lot(code)
    place.save()
    return make.service(schedule, premises=place, **fields)


def same(place):
    return lot(place.water_system.code, parcel=place.parcel, street=place.street)


def left_on(since):
    dates = {"since": "2015-01-05", "billed_through": since, "end_date": day(since)}
    return served("W", "sample-hill", meter_size="5/8", metered=False, **dates)


@pytest.fixture
def sampled(klickitat):
    sample_klickitat()


def test_the_fee_continues_while_the_water_is_off(sampled):
    service = served("W", "sample-hill", meter_size="5/8")
    served("W", "sample-hill", meter_size="5/8")
    service.disconnections.create(cause="request", off_date=day("2026-05-29"))
    make.read(service, "2026-06-29", 0)
    assert make.bill_month("2026-06-30")[service.account_id].new_charges == usd(42)
    assert list(idle_services()) == [service]


def test_reactivation_costs_the_lesser_of_the_facility_charge_and_the_unpaid_months(sampled):
    recent = apply(place=same(left_on("2025-08-02").premises), has_meter_box=True)
    assert (amounts(recent), amounts(recent, "2026-06-02")) == (["848.00", "378.00"], ["848.00", "420.00"])
    assert amounts(apply(place=same(left_on("2020-06-01").premises))) == ["1752.00", "3000.00"]
    larger = apply(place=same(left_on("2026-04-01").premises), meter_size="1")
    assert amounts(larger) == ["4380.00", "84.00", "4500.00"]


def test_the_unpaid_months_are_at_todays_rate(sampled):
    connection = apply(place=same(left_on("2025-08-01").premises))
    publish(copy_version(connection.schedule.versions.get(), day("2026-06-10"), raise_percent=50), "Resolution 2")
    assert (amounts(connection, "2026-06-09")[1], amounts(connection, "2026-06-10")[1]) == ("420.00", "630.00")


def test_a_move_in_cannot_skip_the_unpaid_months_but_may_pay_them(sampled):
    proof = Proof.read("license", "SAMPLE-1")
    skipping = move_in(left_on("2026-03-01"), MONDAY, occupancy="owner", proof=proof)
    assert "unpaid here for 3 months" in conditions(skipping, TODAY)[0].text
    paying = move_in(left_on("2026-03-01"), "2026-03-01", today=MONDAY, occupancy="owner", proof=proof)
    assert paying.status == "started"


def test_a_reactivated_location_is_no_longer_idle(sampled):
    idle = left_on("2025-08-01")
    connection = apply(place=same(idle.premises))
    pay(connection)
    service = connect(connection, MONDAY)
    assert (list(idle_services()), services_to_take(idle.premises), make.faults()) == ([], [service], [])


def test_a_notice_on_the_title_is_printed_recorded_once_and_released(sampled):
    idle = left_on("2025-08-01")
    notice = {"premises": idle.premises, "recorded_date": TODAY, "recording_number": "1122334"}
    assert "$42.00" in text_of(title_notice_pdf(idle, TODAY))
    record_notice(TitleNotice(**notice), TODAY)
    with refused("on this title already"):
        record_notice(TitleNotice(**notice), TODAY)
    release_notice(idle.premises, "1122999", TODAY)
    with refused("no notice"):
        release_notice(idle.premises, "1122999", TODAY)


def test_iliad_installs_in_seven_days_unless_another_is_agreed(iliad):
    connection = apply(schedule="1A", place=lot("lowper"))
    pay(connection)
    overdue = WorkItem.objects.filter(title="A connection is overdue", done_at=None)
    advance_connections(day("2026-06-08"))
    assert (connection.install_date, overdue.count()) == (day("2026-06-08"), 0)
    advance_connections(day("2026-06-09"))
    assert overdue.count() == 1
    arrange_installation(connection, day("2026-06-22"), "Letter of June 9", day("2026-06-09"))
    advance_connections(day("2026-06-22"))
    assert (connection.order.scheduled_date, overdue.count()) == (day("2026-06-22"), 0)
    assert connect(connection, "2026-06-22").schedule.code == "1A"
    assert not connection.account.entries.filter(code="account-setup").exists()


def test_a_connection_with_no_meter_is_ready_to_serve_until_water_starts(iliad):
    connection = apply(schedule="1A", place=lot("lowper"))
    pay(connection)
    service = connect(connection, MONDAY, meter=False)
    assert make.bill_month("2026-06-30")[service.account_id].new_charges == usd("42.01")

    water = apply_at(service, Kind.START_WATER, "2026-07-15", schedule=Schedule.objects.get(code="1A"))
    service = connect(water, "2026-07-15")
    make.read(service, "2026-07-30", 300)
    # One base rate of $44 for the month, $6 of water, and the tax.
    assert make.bill_month("2026-07-31")[service.account_id].new_charges == usd("52.51")
    assert make.faults() == []


def test_ready_to_serve_ends_on_a_written_request_or_for_nonpayment(iliad):
    asked, owing = served("3", "lowper"), served("3", "lowper")
    for why, ground in (("in writing", "request"), ("Nothing is past due", "nonpayment")):
        with refused(why):
            discontinue(Discontinuance(service=asked, ground=ground), TODAY, remove_line=False)
    make.charge(owing.account, "2026-04-30", 42, due="2026-05-15")
    discontinue(Discontinuance(service=asked, ground="request", request="Letter"), TODAY, remove_line=False)
    discontinue(Discontinuance(service=owing, ground="nonpayment"), TODAY, remove_line=True)
    owing.refresh_from_db()
    assert (owing.end_date, owing.orders.pending().count(), asked.orders.count()) == (TODAY, 1, 0)
    assert not WorkItem.objects.filter(title__startswith="Find the new owner", done_at=None).exists()

    assert "gave up its connection" in str(conditions(move_in(owing, MONDAY, occupancy="owner"), TODAY))
    assert amounts(apply(schedule="1A", place=same(asked.premises))) == ["350.00", "93.04"]


def letter(key, **fields):
    to = {"name": "Lee Example", "street": "1 Fir St", "city": "Sequim", "state": "WA", "zip": "98382"}
    return AvailabilityLetter(key=key, parcel="P-1", location="Lot 4", water_system=system("lowper"), **to, **fields)


def test_an_availability_letter_holds_for_a_year_or_as_long_as_the_permit(iliad):
    short = issue_letter(letter("a", permit="B-1", permit_date=day("2026-12-01")), TODAY)
    assert (short.is_valid(day("2027-06-01")), short.is_valid(day("2027-06-02"))) == (True, False)
    record_permit(short, "B-1", day("2028-02-01"), day("2026-11-20"))
    short.refresh_from_db()
    assert "<b>February 1, 2028" in short.document.html
    with refused("expired on February 1, 2028"):
        record_permit(short, "B-2", day("2029-01-01"), day("2028-02-02"))
    Fee.objects.create(code="availability-letter", name="Letter", amount=usd(15), citation="Schedule A")
    with refused(r"\$15.00 is paid first"):
        issue_letter(letter("b"), TODAY)


def test_the_buyer_of_a_non_metered_lot_pays_for_its_meter(pend_oreille):
    move_in(served("W-RIVERBEND", "riverbend"), MONDAY, 0, occupancy="owner")
    sale = move_in(served("W-RIVERBEND", "riverbend", metered=False), MONDAY, occupancy="owner")
    connection = Connection.objects.get()
    assert (connection.account, connection.kind) == (sale.account, Kind.SOLD_LOT)
    with refused("Meter for a lot that was sold"):
        invoice_connection(connection, TODAY)
    enter_costs(connection, {"lot-meter": (usd(615), "Estimate 3")}, TODAY)
    assert invoice_connection(connection, TODAY).total == usd(615)
    advance_connections(day("2026-08-03"))
    pay(connection, "2026-08-03")
    assert connect(connection, "2026-08-03").installation
    assert (connection.stage, connection.invoice.date) == (Stage.CONNECTED, TODAY)
