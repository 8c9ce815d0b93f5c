from datetime import date
from decimal import Decimal

import pytest

from core.figures import unit_price
from core.money import cents
from rates.pricing.engine import tax_line
from rates.pricing.meter_sizes import BadMeterSize, meter_size
from rates.pricing.values import CannotPrice, LineKind
from tests.rates.tariffs import amounts, period, priced, row, tariff, version

BLOCKS = (row("usage", 0, "Water", up_to=100), row("usage", "0.10", "Water", 100, 150), row("usage", 1, "Water", 150))
DECEMBER_17 = period("2026-12-17", "2027-01-16")


def changing(old, new, **terms):
    return tariff(version(*old, end="2027-01-01", **terms), version(*new, start="2027-01-01", **terms))


def test_a_unit_price_keeps_its_digits():
    (line,) = priced(tariff(version(row("usage", "0.0623"))), usage=1150)
    assert (line.amount, unit_price(line.unit_price)) == (Decimal("71.65"), "$0.0623")


def test_a_change_of_rates_splits_the_usage_and_charges_it_once():
    lines = priced(changing([row("usage", "0.06")], [row("usage", "0.07")]), DECEMBER_17, usage=1200)
    assert amounts(lines) == "36.00 42.00"
    assert lines[1].description == "Usage (15 of 30 days, from Jan 1)"


def test_a_change_of_rates_splits_blocks_demand_and_fixed_charges_alike():
    old, new = ([row("month", 30 * n), *BLOCKS, row("demand", 2 * n)] for n in (1, 2))
    lines = priced(changing(old, new), period("2026-12-22", "2027-01-21"), usage=180, kw=30)
    assert amounts(lines) == "10.00 40.00 0.00 1.67 10.00 0.00 3.33 20.00 20.00 80.00"


def test_a_version_that_does_not_split_prices_by_the_last_day_of_service():
    rates = changing([row("month", 10)], [row("month", 20)], splits_by_days=False)
    assert amounts(priced(rates, period("2026-12-01", "2027-01-01"))) == "10.00"
    assert amounts(priced(rates, period("2026-12-01", "2027-01-02"))) == "20.00"


@pytest.mark.parametrize(
    ("monthly", "start", "partial", "expected"),
    [
        ("30", "2026-04-21", True, "10.00"),
        ("30", "2026-04-21", False, "30.00"),
        ("30", "2026-03-25", True, "30.00"),
        # Exactly half a cent, reached through a fraction that no decimal holds.
        ("0.165", "2026-04-21", True, "0.06"),
        ("11025.15", "2026-04-30", True, "367.51"),
    ],
)
def test_only_a_short_opening_or_closing_period_is_prorated(monthly, start, partial, expected):
    rates = tariff(version(row("month", monthly), proration_days=30))
    (line,) = priced(rates, period(start, "2026-05-01"), partial=partial)
    assert line.amount == Decimal(expected) == cents(line.quantity * line.unit_price)


def test_tax_is_rounded_once_on_the_total():
    lines = priced(tariff(version(*(row("month", "10.25", name) for name in "ABC"))))
    assert tax_line("City tax", Decimal(6), lines, "Ordinance 1").amount == Decimal("1.85")


def test_a_catch_up_multiplies_blocks_and_takes_off_what_was_billed_before_tax():
    rates = tariff(version(row("month", 20), *BLOCKS, row("tax", 10)))
    lines = priced(rates, usage=320, cycles=2, usage_start=date(2026, 5, 1), usage_billed=45)
    assert amounts(lines) == "20.00 0.00 10.00 20.00 -45.00 0.50"
    assert lines[1].description == "Water, first 200 kWh included"


def test_a_catch_up_splits_its_usage_over_its_own_span():
    rates = changing([row("month", 10), row("usage", 1)], [row("month", 20), row("usage", 2)])
    lines = priced(rates, period("2027-01-01", "2027-02-01"), usage=62, cycles=2, usage_start=date(2026, 12, 1))
    assert amounts(lines) == "20.00 31.00 62.00"


@pytest.mark.parametrize(("months", "expected"), [(0, ""), (1, "10.00 5.00"), (3, "30.00 15.00")])
def test_months_multiply_fixed_charges_and_minimums(months, expected):
    assert amounts(priced(tariff(version(row("month", 10), row("monthly-minimum", 15))), months=months)) == expected


def test_a_restriction_replaces_a_higher_demand_and_a_contract_minimum_tops_up():
    rates = tariff(version(row("demand", 1), ratchet_percent=Decimal(80), ratchet_months=11))
    assert amounts(priced(rates, kw=500, prior_peak_kw=1000, restricted_kw=700)) == "700.00"
    assert amounts(priced(rates, kw=900, restricted_kw=700)) == "700.00"
    lines = priced(rates, kw=600, restricted_kw=700, contract_minimum=1000)
    assert (amounts(lines), lines[-1].kind) == ("600.00 400.00", LineKind.MINIMUM)


def test_seasons_split_only_the_charge_that_has_them():
    rates = tariff(version(row("day", 1), row("usage", 1, months="10-5"), row("usage", 2, months="6-9")))
    assert amounts(priced(rates, period("2026-05-22", "2026-06-21"), usage=300)) == "30.00 100.00 400.00"


@pytest.mark.parametrize(("basis", "expected"), [("daily-usage", "300.00 400.00"), ("usage-per-kw", "40.00 920.00")])
def test_blocks_may_grow_with_the_days_or_the_demand(basis, expected):
    rates = tariff(version(row(basis, 1, up_to=10), row(basis, 2, over=10)))
    assert amounts(priced(rates, usage=500, kw=4)) == expected


def test_a_price_may_depend_on_a_trait_and_a_missing_one_is_named():
    inside, outside = (row("month", n, traits=f"city_limits = {side}") for n, side in ((10, "inside"), (20, "outside")))
    rates = tariff(version(inside, outside, row("surcharge", 50)))
    assert amounts(priced(rates, traits=(("City limits", "OUTSIDE"),))) == "20.00 10.00"
    with pytest.raises(CannotPrice, match="city_limits = inside"):
        priced(rates)


def test_days_with_no_rates_are_refused_by_date():
    rates = tariff(version(row("month", 1), end="2026-06-10"), version(row("month", 1), start="2026-06-20"))
    with pytest.raises(CannotPrice, match="no rates for June 10, 2026"):
        priced(rates)


@pytest.mark.parametrize(
    ("size", "spellings"),
    [
        ("5/8", ['5/8"', '5/8" x 3/4"', "5/8x3/4", "⅝", "0.625", "5/8-inch", '5/8" - 3/4"']),
        ("3/4", [".75", "3/4 in.", "¾”"]),
        ("1", ["1.0", '1"', "1 inch", "1in"]),
        ("1.5", ['1 1/2"', "1-1/2", '1|1/2"', "1½", "11/2", "1.50"]),
        ("10", ['10"']),
    ],
)
def test_meter_sizes_as_people_write_them(size, spellings):
    assert {meter_size(each) for each in spellings} == {size}


@pytest.mark.parametrize("text", ["", "big", "0", "1/0", "1/3", "8-May", "-1"])
def test_what_is_no_meter_size_is_refused(text):
    with pytest.raises(BadMeterSize):
        meter_size(text)
