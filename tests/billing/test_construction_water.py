import pytest

from accounts.mail.files import document_pdf
from accounts.models.customers import Customer
from accounts.models.work import WorkItem
from billing.construction_water import accept_construction, add_contractor, charge_haul, inspect_truck, record_offense
from billing.models.construction_water import Acceptance, Contractor, Haul, Offense, Truck
from core.money import usd
from tests import make
from tests.connecting import MONDAY, refused
from tests.make import day
from tests.moving import balance
from tests.paper import text_of

TODAY = day(MONDAY)
ADDRESS = {"street": "4 Quarry Rd", "city": "Newport", "state": "WA", "zip": "99156"}


def add(key="a"):
    return add_contractor(Contractor(key=key), Customer(name="Sample Paving", is_business=True), ADDRESS, TODAY)


@pytest.fixture
def paver(pend_oreille):
    yield add()
    assert make.faults() == []


def inspect(contractor, key, protection="air-gap"):
    vehicle = {"make": "Kenworth", "model": "T370", "license": "c 12345x", "protection": protection}
    people = {"inspector": "Water crew", "representative": "Lee Example"}
    return inspect_truck(Truck(key=key, contractor=contractor, date=TODAY, **vehicle, **people), TODAY)


def offend(contractor, key, on=TODAY):
    return record_offense(Offense(key=key, contractor=contractor, date=on, detail="Filled at a hydrant."), TODAY)


def test_an_inspection_costs_100_and_prints_a_permit(paver):
    truck = inspect(paver, "a")
    assert (inspect(paver, "a"), balance(paver.account)) == (truck, usd(100))
    assert "C12345X" in text_of(document_pdf(truck.permit))
    with refused("has had a permit since"):
        inspect(paver, "b")


def test_water_is_85_plus_50_a_load_and_only_for_a_truck_with_a_permit(paver):
    failed = inspect(paver, "a", "none")
    with refused("had no permit"):
        charge_haul(Haul(key="a", contractor=paver, date=TODAY, loads=3), [failed], TODAY)
    truck = inspect(paver, "b")
    with refused("had no permit on May 29"):
        charge_haul(Haul(key="a", contractor=paver, date=day("2026-05-29"), loads=3), [truck], TODAY)
    haul = charge_haul(Haul(key="a", contractor=paver, date=TODAY, loads=3), [truck], TODAY)
    assert (failed.permit, haul.invoice.total) == (None, usd(235))


def test_a_warning_comes_first_and_then_a_fine_that_blocks_acceptance(paver):
    first = offend(paver, "a")
    assert (first.fine, "written warning" in first.letter.html, offend(paver, "a")) == (None, True, first)
    with refused("before the written warning"):
        offend(paver, "b", day("2026-05-29"))
    assert offend(paver, "b").fine.total == usd(500)
    assert WorkItem.objects.get().title == "Notify the Pend Oreille County Sheriff of a theft of water"

    acceptance = Acceptance(key="a", contractor=paver, date=TODAY, project="Sample Estates")
    make.payment(paver.account, MONDAY, "499.99")
    with refused(r"\$0.01 of the fine"):
        accept_construction(acceptance, TODAY)
    make.payment(paver.account, MONDAY, "0.01")
    assert "Sample Estates" in accept_construction(acceptance, TODAY).letter.html


def test_a_company_cannot_start_afresh_under_the_same_name(paver):
    with refused("on the list already"):
        add("b")


def test_a_utility_without_the_program_refuses_it(iliad):
    with refused("no construction water"):
        add()
