import pytest

from billing.connections.applying import amend
from billing.connections.invoicing import enter_costs, invoice_connection
from billing.connections.queue import change_capacity
from billing.connections.quoting import quote_pdf
from billing.models.connections import Kind
from core.money import usd
from rates.models.policy import Fee
from rates.models.utility import WaterSystem
from tests import make
from tests.connecting import MONDAY, amounts, apply, apply_at, lot, quoted, refused, sample_klickitat, system
from tests.make import day
from tests.paper import text_of

TODAY = day(MONDAY)


@pytest.fixture
def sampled(klickitat):
    sample_klickitat()


def served(**attributes):
    place = lot()
    place.save()
    return make.service("W", premises=place, **attributes)


def test_klickitats_fees_follow_the_meter_and_the_use(sampled):
    cases = [
        ({}, ["1752.00", "3000.00"]),
        ({"has_meter_box": True}, ["848.00", "3000.00"]),
        ({"meter_size": '1 1/2"', "has_meter_box": True}, ["4240.00", "15000.00"]),
        ({"use": "dwellings", "dwellings": 2}, ["1752.00", "6000.00"]),
        ({"use": "dwellings", "dwellings": 6, "meter_size": "1"}, ["4380.00", "18000.00"]),
        ({"use": "mixed", "meter_size": "1"}, ["1752.00", "3000.00"]),
        ({"use": "commercial", "meter_size": "1"}, ["4380.00", "7500.00"]),
        ({"use": "school", "meter_size": "4"}, ["14016.00", "24000.00"]),
    ]
    assert [amounts(apply(**asked)) for asked, _ in cases] == [expected for _, expected in cases]


def test_a_study_is_flagged_above_either_limit_and_not_at_it(sampled):
    connection = apply(meter_size="2", use="commercial")
    for demand, remaining, flagged in ((80, 27, ""), (79, 27, "10% of"), (80, 26, "30% of")):
        change_capacity(system(), {"existing_demand": demand, "remaining_capacity": remaining}, TODAY)
        notes = " ".join(quoted(connection).notes)
        assert (flagged in notes, bool(notes)) == (True, bool(flagged))


def test_a_flagged_connection_is_invoiced_only_with_its_costs(sampled):
    connection = apply(limiting_factor="The booster pump is at its limit")
    with refused("System impact study.*System impact costs"):
        invoice_connection(connection, TODAY)
    enter_costs(connection, {"system-impact-study": (usd(900), "Study 4"), "system-impact": (usd(0), "None")}, TODAY)
    assert invoice_connection(connection, TODAY).total == usd(1752 + 3000 + 900)


def test_missing_figures_are_named_and_stop_the_invoice(sampled):
    elsewhere = apply(place=lot("sample-river"))
    with refused("remaining capacity of Sample River"):
        invoice_connection(elsewhere, TODAY)
    connection = apply()
    Fee.objects.filter(code="facility-charge").update(amount=None)
    with refused("General facility charge” is still to be entered"):
        invoice_connection(connection, TODAY)


def test_an_application_is_taken_and_partly_quoted_before_any_rate_is_entered(klickitat):
    WaterSystem.objects.create(code="sample-hill", name="Sample Hill")
    connection = apply()
    assert (amounts(connection), len(quoted(connection).missing)) == (["1752.00"], 2)


def test_a_larger_meter_or_another_dwelling_pays_the_net_increase(sampled):
    assert amounts(apply_at(served(meter_size="1"), Kind.LARGER, meter_size="2")) == ["4664.00", "16500.00"]
    duplex = apply_at(served(meter_size="5/8"), Kind.LARGER, use="dwellings", dwellings=2)
    assert amounts(duplex) == ["3000.00"]
    service = served(meter_size="1")
    with refused("larger than 1 inch"):
        apply_at(service, Kind.LARGER, meter_size="3/4")


def test_requests_that_make_no_sense_are_refused(sampled):
    first, taken = apply(), served(meter_size="5/8").premises
    for why, asked in {
        "open application for this parcel": {"place": lot(parcel=first.premises.parcel, street=first.premises.street)},
        "is on record as": {"place": lot(parcel=first.premises.parcel.lower())},
        "has water service already": {"place": lot(parcel=taken.parcel, street=taken.street)},
        "parcel number": {"place": lot(parcel="")},
        "no meter size of 5": {"meter_size": "5"},
        "2 or more": {"use": "dwellings"},
        "in the future": {"received_date": day("2026-06-02")},
        "metered water": {"schedule": "S"},
    }.items():
        with refused(why):
            apply(**asked)


def test_a_form_sent_twice_is_one_application(sampled):
    assert apply(key="once") == apply(key="once")


def test_the_printed_quote_follows_a_change(sampled):
    connection = apply()
    amend(connection, {"use": "dwellings", "dwellings": 6, "meter_size": "1"}, TODAY)
    text = text_of(quote_pdf(connection, TODAY))
    assert all(words in text for words in ("$4,380.00", "6 dwellings", "$22,380.00", "cannot be transferred"))


def test_iliad_grosses_up_its_charge_and_a_road_crossing(iliad):
    connection = apply(schedule="1A", place=lot("lowper"))
    assert amounts(connection) == ["350.00", "93.04"]
    enter_costs(connection, {"road-crossing": (usd(440), "Boring")}, TODAY)
    assert amounts(connection) == ["350.00", "440.00", "210.00"]


def test_iliad_builds_a_larger_connection_under_a_contract(iliad):
    connection = apply(schedule="1A", place=lot("lowper"), meter_size="1")
    with refused("Labor and material contract"):
        invoice_connection(connection, TODAY)
    enter_costs(connection, {"connection-contract": (usd(1580), "Contract 7")}, TODAY)
    assert amounts(connection) == ["1580.00", "420.00"]
    with refused("meter size"):
        apply(schedule="1A", place=lot("lowper"), meter_size="2")
    with refused("not offered in the Lowper"):
        apply(schedule="1B", place=lot("lowper"))


def test_pend_oreille_charges_its_connection_extension_and_inspection(pend_oreille):
    connection = apply(schedule="W-RIVERBEND", place=lot("riverbend"), meter_size="1")
    assert amounts(connection) == ["2750.00", "50.00"]
    enter_costs(connection, {"line-extension": (usd("1234.56"), "Estimate 12")}, TODAY)
    lines = invoice_connection(connection, TODAY).lines.all()
    assert [(line.amount, line.entry.credit_id, line.entry.fund) for line in lines] == [
        (usd(2750), "contributions", "riverbend"),
        (usd("1234.56"), "contributions", "riverbend"),
        (usd(50), "fee-revenue", "riverbend"),
    ]
    assert make.faults() == []
