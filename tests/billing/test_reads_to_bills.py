"""From reads to quantities: multipliers, rollovers, exchanges, and the days that a bill covers."""

from decimal import Decimal

import pytest

from accounts.models.contracts import Contract
from accounts.models.meters import Installation, Meter, PastUsage
from accounts.models.services import Disconnection
from billing.drafting.drafts import Held
from billing.models.bills import BillKind
from billing.models.runs import HoldKind, Outcome
from billing.posting import NothingToBill, bill_now
from core.money import usd
from rates.models.policy import CityTax
from rates.models.schedules import Schedule
from tests import make
from tests.make import day

pytestmark = pytest.mark.usefixtures("pend_oreille")


def bill_of(service, on):
    return make.bill_month(on)[service.account_id]


def item_of(service, on):
    return make.draft_month(on).items.get(account=service.account)


def test_one_bill_has_all_of_an_accounts_services():
    power = make.service("11", last_read=100)
    water = make.service("W-RIVERBEND", power.account)
    make.service("L-90LED", power.account, fixtures=3)
    make.read(power, "2026-06-29", 900)
    make.read(water, "2026-06-29", 16_000)

    bill = bill_of(power, "2026-06-30")

    assert [part.total for part in bill.services.all()] == [usd("88.30"), usd("116.50"), usd("21.00")]
    assert (bill.new_charges, bill.due_date) == (usd("225.80"), day("2026-07-20"))
    assert {entry.fund for entry in bill.entries.all()} == {"electric", water.schedule.water_system.code}
    assert make.faults() == []


def test_the_latest_read_up_to_the_run_is_used():
    service = make.service()
    for on, value in [("2026-06-15", 400), ("2026-06-28", 1000), ("2026-07-02", 1200)]:
        make.read(service, on, value)
    part = bill_of(service, "2026-06-30").services.get()
    assert (part.usage, part.end_date) == (1000, day("2026-06-28"))


def test_the_multiplier_applies_to_usage_demand_and_kvarh():
    service = make.service("16", multiplier=20, kva=150)
    Installation.objects.update(initial_kvarh=0)
    make.read(service, "2026-06-29", 2000, kw="7.5", kvarh=1500)
    part = bill_of(service, "2026-06-30").services.get()
    assert (part.usage, part.kw, part.kvarh, part.total) == (40_000, 150, 30_000, usd("2969.25"))


@pytest.mark.parametrize(("last", "now", "used"), [(9950, 30, 80), (9001, 0, 999), (9000, 0, None), (7328, 7305, None)])
def test_a_low_read_is_a_rollover_only_under_a_tenth_of_the_register(last, now, used):
    service = make.service(last_read=last, dials=4, multiplier=10)
    make.read(service, "2026-06-29", now)
    if used is None:
        assert item_of(service, "2026-06-30").hold_kind == HoldKind.LOW_READ
    else:
        assert bill_of(service, "2026-06-30").services.get().usage == used * 10


def test_a_bill_spans_a_meter_exchange():
    service = make.service(last_read=100, multiplier=40)
    make.read(service, "2026-06-10", 110)
    Installation.objects.update(removed_date="2026-06-10")
    meter = Meter.objects.create(number="NEW", dials=5)
    Installation.objects.create(service=service, meter=meter, installed_date=day("2026-06-10"), initial_read=5)
    make.read(service, "2026-06-29", 605)

    part = bill_of(service, "2026-06-30").services.get()

    assert [segment.usage for segment in part.segments] == [400, 600]
    assert part.total == usd("101.50")


@pytest.mark.parametrize(("registers", "kind"), [(None, HoldKind.NO_READ), ({}, HoldKind.NO_DEMAND)])
def test_a_demand_meter_is_held_without_its_reads(registers, kind):
    service = make.service("16")
    if registers is not None:
        make.read(service, "2026-06-29", 5000)
    assert item_of(service, "2026-06-30").hold_kind == kind


def test_the_ratchet_looks_back_eleven_months_and_passes_over_an_excluded_peak():
    service = make.service("27")
    for end, kw in [("2025-06-30", 5000), ("2025-07-28", 1000), ("2026-01-29", 3000)]:
        PastUsage.objects.create(
            service=service, start_date="2025-01-01", end_date=end, usage=1, kw=kw, peak_excluded=kw == 3000
        )
    make.read(service, "2026-06-29", 500_000, kw=600)
    assert bill_of(service, "2026-06-30").lines.get(kind="demand").quantity == 800

    make.read(service, "2026-07-30", 900_000, kw=400)
    assert bill_of(service, "2026-07-31").lines.get(kind="demand").quantity == 480


def test_the_ratchet_counts_this_customers_reads_from_before_the_conversion():
    service = make.service("27", since="2025-12-01", multiplier=10)
    for on, kw in [("2025-11-01", 900), ("2025-12-01", 500), ("2026-01-29", 100), ("2026-06-29", 60)]:
        make.read(service, on, 0, kw=kw)
    assert bill_of(service, "2026-06-30").lines.get(kind="demand").quantity == 800


def test_a_contract_restricts_demand_and_sets_a_minimum():
    service = make.service("27")
    Contract.objects.create(service=service, start_date=day("2026-01-01"), restricted_kw=500, monthly_minimum=usd(9000))
    make.read(service, "2026-06-29", 1000, kw=700)
    bill = bill_of(service, "2026-06-30")
    assert (bill.lines.get(kind="demand").quantity, bill.new_charges) == (500, usd(9000))


def test_an_opening_bill_takes_thirtieths_of_the_fixed_charge():
    service = make.service(since="2026-06-19", billed_through=None)
    make.read(service, "2026-06-29", 0)
    assert bill_of(service, "2026-06-30").new_charges == usd("11.83")


def test_a_long_cycle_is_one_month_and_a_missed_one_is_two():
    long, missed = make.service("W-SUNVALE"), make.service("W-SUNVALE", last_read=50)
    make.read(long, "2026-06-03", 0)
    make.read(missed, "2026-06-29", 10)
    assert missed.account_id not in make.bill_month("2026-06-30")

    make.read(long, "2026-07-30", 0)
    make.read(missed, "2026-07-30", 20_050)
    bills = make.bill_month("2026-07-31")

    assert bills[long.account_id].new_charges == usd(90)
    assert bills[missed.account_id].new_charges == usd(180)


def test_a_bimonthly_schedule_is_billed_every_other_run():
    Schedule.objects.filter(code="L-90LED").update(cycle_months=2)
    service = make.service("L-90LED")
    assert "billed every 2 months" in item_of(service, "2026-06-30").left_off
    assert bill_of(service, "2026-07-31").new_charges == usd(14)
    assert item_of(service, "2026-08-31").outcome == Outcome.NOT_DUE


def test_irrigation_gets_one_bill_a_year_in_october():
    service = make.service("18", since="2026-04-01", billed_through=None)
    make.read(service, "2026-07-30", 5000)
    waiting = item_of(service, "2026-07-31")
    assert (waiting.outcome, "October" in waiting.left_off) == (Outcome.NOT_DUE, True)

    make.read(service, "2026-10-15", 12_000)
    assert bill_of(service, "2026-10-30").new_charges == usd("1044.00")
    make.read(service, "2026-11-15", 12_000)
    assert item_of(service, "2026-11-30").outcome == Outcome.NOT_DUE


def test_city_tax_is_on_electric_charges_inside_the_city():
    CityTax.objects.create(city="newport", percent=Decimal(6), citation="Ordinance 1")
    inside, outside = make.service(), make.service()
    water = make.service("W-SUNVALE", inside.account, premises=inside.premises, metered=False)
    water.premises.in_city = True
    water.premises.save()
    for service in (inside, outside):
        make.read(service, "2026-06-29", 1000)
    bills = make.bill_month("2026-06-30")
    assert bills[inside.account_id].lines.get(kind="tax").amount == usd("6.09")
    assert bills[outside.account_id].new_charges == usd("101.50")


def test_an_opted_out_meter_pays_its_monthly_fee():
    service = make.service(opted_out=True)
    make.read(service, "2026-06-29", 1000)
    assert bill_of(service, "2026-06-30").new_charges == usd("131.50")


def test_the_opt_out_fee_is_prorated_on_an_opening_bill():
    service = make.service(opted_out=True, since="2026-06-19", billed_through=None)
    make.read(service, "2026-06-29", 0)
    assert bill_of(service, "2026-06-30").lines.get(kind="fee").amount == usd(10)


def test_a_late_read_from_before_a_shut_off_bills_no_day_again():
    service = make.service()
    PastUsage.objects.create(service=service, start_date="2026-04-29", end_date="2026-05-29", usage=300)
    Disconnection.objects.create(service=service, cause="nonpayment", off_date=day("2026-06-18"))
    assert bill_of(service, "2026-06-30").services.get().usage == 200
    make.read(service, "2026-06-10", 100)
    assert make.bill_month("2026-07-31") == {}

    make.read(service, "2026-08-28", 150)
    assert bill_of(service, "2026-08-31").new_charges == usd("-3.30")
    assert make.bill_month("2026-09-30") == {}


def test_electric_stops_billing_while_off_and_community_water_does_not():
    power = make.service()
    water = make.service("W-SUNVALE", power.account)
    for service in (power, water):
        make.read(service, "2026-06-08", 100)
        Disconnection.objects.create(service=service, cause="nonpayment", off_date=day("2026-06-08"))
    assert [part.total for part in bill_of(power, "2026-06-30").services.all()] == [usd("18.43"), usd(90)]
    assert [part.total for part in bill_of(power, "2026-07-20").services.all()] == [usd(90)]

    Disconnection.objects.update(on_date="2026-08-13")
    make.read(power, "2026-08-28", 200)
    assert bill_of(power, "2026-08-31").services.first().total == usd("24.35")
    assert make.faults() == []


def move_out(service, on, value=None):
    if value is not None:
        make.read(service, on, value)
    service.end_date = day(on)
    service.save()
    service.installations.update(removed_date=on)


def test_two_runs_and_a_move_out_in_one_month_give_a_regular_and_a_closing_bill():
    service = make.service()
    make.read(service, "2026-06-14", 100)
    make.bill_month("2026-06-15")
    make.bill_month("2026-06-16")
    move_out(service, "2026-06-29", 200)

    closing = bill_now(service.account, day("2026-06-29"))

    assert (closing.new_charges, closing.due_date) == (usd("24.35"), day("2026-07-19"))
    assert [bill.kind for bill in service.account.bills.order_by("id")] == [BillKind.REGULAR, BillKind.CLOSING]
    with pytest.raises(NothingToBill):
        bill_now(service.account, day("2026-06-30"))
    assert not make.draft_month("2026-07-31").items.exists()


def test_a_closing_bill_waits_for_the_final_read():
    service = make.service()
    move_out(service, "2026-06-20")
    with pytest.raises(Held, match="final read"):
        bill_now(service.account, day("2026-06-22"))


def test_a_final_read_on_the_day_of_an_estimate_trues_it_up_with_no_second_fixed_charge():
    service = make.service()
    make.read(service, "2026-06-29", 930)
    make.bill_month("2026-06-30")
    make.bill_month("2026-07-31")
    move_out(service, "2026-07-31", 1790)
    assert bill_now(service.account, day("2026-07-31")).new_charges == usd("-6.60")
    assert make.faults() == []
