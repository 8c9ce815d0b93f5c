"""The pages of the water programs, driven by their forms."""

from uuid import uuid4

import pytest
from django.urls import reverse

from billing.models.connections import Connection, Stage
from billing.models.construction_water import Contractor, Truck
from billing.models.line_extensions import LineExtension
from billing.models.unserved_lots import AvailabilityLetter
from rates.models.schedules import Schedule
from tests import make
from tests.connecting import MONDAY, apply, lot, pay, sample_klickitat, system
from tests.make import day

ADDRESS = {"street": "4 Quarry Rd", "city": "Newport", "state": "WA", "zip": "99156"}
PROGRAMS = ("System capacity", "Late-comer rebates", "Idle service", "Availability letters", "Construction water")


@pytest.fixture
def submit(client_as, set_today):
    """Opens a page and, given its fields, sends its form. Returns the page that follows."""
    set_today(MONDAY)
    client = client_as("manager")

    def send(page, pk=None, /, **fields):
        url = reverse(f"billing:{page}", args=[pk] if pk else [])
        response = client.get(url)
        assert response.status_code == 200
        if fields:
            response = client.post(url, {"key": uuid4(), "once": uuid4(), **fields}, follow=True)
            assert response.redirect_chain, response.content.decode().partition("<main")[2]
        return response.content.decode()

    return send


def served(schedule, code, **fields):
    place = lot(code)
    place.save()
    return make.service(schedule, premises=place, **fields)


def programs(page):
    return [name for name in PROGRAMS if name in page]


def test_klickitats_pages(klickitat, submit):
    sample_klickitat()
    assert programs(submit("connections")) == ["System capacity", "Late-comer rebates", "Idle service"]
    submit("change-capacity", system().pk, existing_demand=400, remaining_capacity=90)
    assert "400" in submit("system-capacities")

    submit("add-line-extension", name="Lupine Lane", water_system=system().pk, completed_date="2020-05-01", feet=900)
    extension, first = LineExtension.objects.get(), served("W", "sample-hill", meter_size="5/8")
    paid = {"account": first.account.number, "paid": "4,500", "proof": "Receipts", "permanent": "on"}
    assert "$4,500.00" in submit("add-original-applicant", extension.pk, **paid)
    assert "$4,000.00" in submit("change-original-applicant", extension.applicants.get().pk, **paid | {"paid": 4000})

    home = {"meter_size": "1", "use": "single", "dwellings": 1}
    assert "$7,128.00" in submit("apply-at-service", first.pk, **home, former_dwellings=1)
    connection = apply()
    assert "$1,000.00" in submit("amend-connection", connection.pk, **home, extension=extension.pk, extension_feet=200)
    assert "$77.00" in submit(
        "connection-costs", connection.pk, **{"line-extension-amount": 77, "line-extension-basis": "E"}
    )
    assert "$12,957.00" in submit("invoice-connection", connection.pk)
    pay(connection)
    assert "monthly fee is being billed" in submit("reserve-connection", connection.pk, confirmed=True)
    assert "crew is ordered for June 8" in submit("order-connection", connection.pk, day="2026-06-08")
    assert "Not building" in submit("end-connection", first.connections.get().pk, reason="Not building")


def test_the_pages_of_idle_service(klickitat, submit):
    sample_klickitat()
    idle = served("W", "sample-hill", meter_size="5/8", metered=False, end_date=day("2025-08-01"))
    place = idle.premises
    assert "$420.00" in submit("record-title-notice", idle.pk, recorded_date=MONDAY, recording_number="1122")
    assert place.street in submit("idle-service")
    assert "released on June 1" in submit("release-title-notice", idle.pk, release_number="1133")
    parcel = {**ADDRESS, "street": place.street, "parcel": place.parcel, "water_system": system().pk}
    wanted = {"schedule": idle.schedule_id, "meter_size": "5/8", "use": "single", "dwellings": 1}
    dates = {"received_date": MONDAY, "unpaid_since": "2025-06-01"}
    assert "$504.00" in submit("reactivate", idle.pk, name="Lee Example", kind="license", **parcel, **wanted, **dates)


def test_iliads_pages(iliad, submit):
    assert programs(submit("connections")) == ["Availability letters"]
    parcel = {"parcel": "P-9", "location": "Lot 4", "water_system": system("lowper").pk}
    assert "June 1, 2027" in submit("issue-availability-letter", name="Lee Example", **ADDRESS, **parcel)
    letter = AvailabilityLetter.objects.get()
    assert "May 1, 2028" in submit("availability-permit", letter.pk, permit="B-1", permit_date="2028-05-01")
    assert "Valid" in submit("availability-letters")

    connection = apply(schedule="1A", place=lot("lowper"))
    assert "June 22, 2026" in submit("arrange-connection", connection.pk, day="2026-06-22", arrangement="Letter")
    service = served("3", "lowper")
    metered = Schedule.objects.get(code="1A").pk
    assert "A crew is ordered" in submit("apply-at-service", service.pk, schedule=metered, meter_size="5/8")
    assert "charge has ended" in submit("end-ready-to-serve", service.pk, ground="request", request="Letter")
    assert Connection.objects.get(service=service).stage == Stage.ENDED


def test_pend_oreilles_pages(pend_oreille, submit):
    assert programs(submit("connections")) == ["Construction water"]
    assert "$2,800.00" in submit("apply-at-service", served("W-SUNVALE", "sunvale", metered=False).pk, meter_size="5/8")

    submit("add-contractor", name="Sample Paving", **ADDRESS)
    pk = Contractor.objects.get().pk
    truck = {"make": "Kenworth", "model": "T370", "license": "C1", "protection": "air-gap"}
    assert "Print permit" in submit("inspect-truck", pk, date=MONDAY, **truck, inspector="Crew", representative="Lee")
    assert "$185.00" in submit("charge-haul", pk, date=MONDAY, trucks=Truck.objects.get().pk, loads=2)
    assert "Sample Estates" in submit("accept-construction", pk, date=MONDAY, project="Sample Estates")
    submit("record-offense", pk, date=MONDAY, detail="Filled at a hydrant.")
    assert "acceptance is blocked" in submit("record-offense", pk, date=MONDAY, detail="Again.")
    assert "$785.00" in submit("contractors")
