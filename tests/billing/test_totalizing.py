"""Meters that a contract bills as one load."""

import pytest
from django.urls import reverse

from accounts.contracts import BadContract, save_contract
from accounts.models.contracts import Contract
from accounts.models.meters import Read
from accounts.reads import correct_read
from billing.corrections import Request, difference_of, preview
from billing.models.runs import HoldKind
from core.money import ZERO, usd
from rates.models.policy import CityTax
from tests import make
from tests.make import day

pytestmark = pytest.mark.usefixtures("pend_oreille")


def join(service, main, since="2026-01-01"):
    save_contract(Contract(service=service, start_date=day(since), totalized_with=main), day(since))


def one_load(schedule, **attributes):
    main = make.service(schedule, **attributes)
    second = make.service(schedule, on=main.account, premises=main.premises, **attributes)
    join(second, main)
    return main, second


def test_two_meters_cost_what_one_would_for_their_sum():
    CityTax.objects.create(city="Newport", percent=6, citation="Ordinance")
    (main, second), alone = one_load("16", kva=75), make.service("16", kva=75)
    for service, kwh, kw in [(main, 9000, 40), (second, 6000, 30), (alone, 15000, 70)]:
        type(service.premises).objects.update(in_city=True)
        make.read(service, "2026-06-29", kwh, kw=kw)
    bills = make.bill_month("2026-06-30")

    bill = bills[main.account_id]
    assert bill.new_charges == bills[alone.account_id].new_charges
    assert bill.lines.get(kind="demand", amount__gt=0).quantity == 20
    parts = {part.service: part for part in bill.services.all()}
    assert (parts[second].usage, parts[second].total, parts[second].lines.count()) == (6000, ZERO, 0)
    assert "In all: 15,000 kWh, 70 kW." in parts[main].note
    assert make.faults() == []


def test_the_ratchet_adds_the_meters_month_by_month():
    main, second = one_load("27", since="2025-12-01")
    for on, peaks in [("2026-01-29", (900, 100)), ("2026-02-26", (200, 700)), ("2026-06-29", (50, 50))]:
        for service, kw in zip((main, second), peaks, strict=True):
            make.read(service, on, 0, kw=kw)
    assert make.bill_month("2026-06-30")[main.account_id].lines.get(kind="demand").quantity == 800


@pytest.mark.parametrize(("read_on", "why"), [(None, "must be read"), ("2026-06-25", "a read of June 29, 2026")])
def test_a_meter_that_was_not_read_with_the_others_holds_the_bill(read_on, why):
    main, second = one_load("11")
    make.read(main, "2026-06-29", 500)
    if read_on:
        make.read(second, read_on, 300)
    item = make.draft_month("2026-06-30").items.get()
    assert (item.hold_kind, item.held_service, item.total) == (HoldKind.NO_READ, second, None)
    assert why in item.reason


def test_a_correction_reprices_the_load_and_an_ended_contract_parts_it():
    main, second = one_load("11")
    make.read(main, "2026-06-29", 500)
    wrong = make.read(second, "2026-06-29", 500)
    bill = make.bill_month("2026-06-30")[main.account_id]
    assert bill.new_charges == usd("101.50")

    correct_read(wrong, Read(meter=wrong.meter, date=wrong.date, value=400), "Misread", day("2026-07-02"))
    assert difference_of(preview(Request(bill), day("2026-07-02"))) == usd("-6.60")
    Contract.objects.update(end_date=day("2026-05-01"))
    assert difference_of(preview(Request(bill), day("2026-07-02"))) == usd("28.90")


def test_a_contract_names_one_main_service_of_the_same_account_and_schedule():
    main, second = one_load("15")
    third, home = (make.service(schedule, on=main.account) for schedule in ("15", "11"))
    for service, named, why in [
        (third, second, "same main service"),
        (main, third, "same main service"),
        (home, main, "one schedule"),
        (third, make.service("15"), "on this account"),
    ]:
        with pytest.raises(BadContract, match=why):
            join(service, named)
    assert Contract.objects.count() == 1


def test_a_manager_chooses_the_main_meter_on_the_contract(client_as):
    main = make.service("15")
    second = make.service("15", on=main.account)
    manager, url = client_as("manager"), reverse("accounts:contract-add", args=[second.pk])
    assert f"meter {main.installation.meter}" in manager.get(url).text
    page = manager.post(url, {"start_date": "2026-01-01", "totalized_with": main.pk}, follow=True)
    assert "Billed as one load with" in page.text
    assert Contract.objects.get().totalized_with == main
