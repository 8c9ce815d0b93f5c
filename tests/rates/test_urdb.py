import json
from datetime import date

import pytest

from core.refusals import Refusal
from rates.published.importing import read_tariff
from tests.rates.published import hours, total, urdb

SUMMER = [0] * 5 + [1] * 4 + [0] * 3
AFTERNOONS = [[0] * 12 + [1] * 12] * 12
DEMAND = {"flatdemandstructure": [[{"rate": 0, "max": 10}, {"rate": 4, "adj": 1}]], "flatdemandmonths": [0] * 12}
TWO_PERIODS = [[{"rate": 0.1}], [{"rate": 0.2}]]


def tiers(limit, unit):
    return [[{"rate": 0.1, "max": limit, "unit": unit}, {"rate": 0.2, "unit": unit}]]


@pytest.mark.parametrize(
    ("fields", "due"),
    [
        ({"fixedchargefirstmeter": 12, "fixedchargeunits": "$/month"}, "112.00"),
        ({"fixedchargefirstmeter": 0.5, "fixedchargeunits": "$/day"}, "115.00"),
        ({"fixedchargefirstmeter": 120, "fixedchargeunits": "$/year"}, "110.00"),
        ({"fixedmonthlycharge": 12, "minmonthlycharge": 150}, "150.00"),
        ({"mincharge": 4, "minchargeunits": "$/day"}, "120.00"),
        ({"fixedmonthlycharge": 12, "annualmincharge": 144}, "112.00"),
        ({"energyratestructure": tiers(400, "kWh")}, "160.00"),
        ({"energyratestructure": tiers(10, "kWh daily")}, "170.00"),
        ({"energyratestructure": tiers(10, "kWh/kW")}, "180.00"),
        ({"energyratestructure": [[{"rate": 0.1 + 0.2, "unit": "kWh/hp", "sell": 0.03}]]}, "300.00"),
        ({"energyratestructure": TWO_PERIODS, "seasons": SUMMER}, "200.00"),
        ({"energyratestructure": [[{"rate": 0.1}]] * 2, "energyweekdayschedule": AFTERNOONS}, "100.00"),
        ({"fueladjustmentsmonthly": [0.01 * season for season in SUMMER]}, "110.00"),
        (DEMAND, "150.00"),
        (DEMAND | {"lookbackpercent": 0.6, "lookbackrange": 6, "lookbackmonths": [False] * 12}, "200.00"),
        (DEMAND | {"lookbackPercent": 0.6, "lookbackMonths": [True] * 12}, "200.00"),
        (DEMAND | {"demandratchetpercentage": [80] * 12}, "250.00"),
        (DEMAND | {"demandratestructure": [[{"rate": 1}]]}, "170.00"),
        ({"coincidentratestructure": [[{"rate": 0}]], "demandratestructure": [[{"rate": 0}]]}, "100.00"),
    ],
)
def test_a_record_is_priced(fields, due):
    assert total(urdb(**fields), "1000", kw="20", prior_peak_kw="50") == due


def test_the_bulk_downloads_names_are_read_too():
    record = {
        "rateName": "Home",
        "effectiveDate": {"$date": "2025-07-01T00:00:00Z"},
        "fixedChargeFirstMeter": 5,
        "energyRateStrux": [{"energyRateTiers": [{"rate": 0.1}]}, {"energyRateTiers": [{"rate": 0.2}]}],
        "energyWeekdaySched": hours(SUMMER),
        "energyWeekendSched": hours(SUMMER),
    }
    content = json.dumps(record).encode("utf-16")
    assert [total(content, "100", month) for month in (5, 6)] == ["15.00", "25.00"]
    assert read_tariff(content).start == read_tariff(urdb()).start == date(2025, 7, 1)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"energyratestructure": TWO_PERIODS, "energyweekdayschedule": AFTERNOONS}, "time-of-use"),
        ({"energyratestructure": TWO_PERIODS, "energyweekendschedule": hours([1] * 12)}, "time-of-use"),
        (
            {"demandratestructure": [[{"rate": 3}]] * 2}
            | {"demandweekdayschedule": AFTERNOONS, "demandweekendschedule": hours()},
            "time-of-use rate: its demand",
        ),
        ({"energyratestructure": [[{"unit": "kWh"}]]}, "energy tier 1 of period 0 has no rate"),
        ({"energyratestructure": None}, "no energy rate"),
        ({"seasons": SUMMER}, "period 1, which has no rates"),
        ({"energyratestructure": tiers(10, "kWh/kVA")}, "kwh/kva"),
        ({"energyratestructure": [[{"rate": 1, "max": 9}, {"rate": 2, "max": 9}, {"rate": 3}]]}, "not above"),
        (DEMAND | {"flatdemandunit": "kVA"}, "by the kVA"),
        (DEMAND | {"lookbackpercent": 0.6, "lookbackmonths": SUMMER}, "ratchet is seasonal"),
        ({"coincidentratestructure": [[{"rate": 2}]]}, "coincident"),
        ({"demandreactivepowercharge": 0.3}, "reactive"),
        ({"mincharge": 500, "minchargeunits": "$/year"}, "annual minimum"),
        ({"standbycharge": 7}, "standbycharge"),
        ({"fixedchargefirstmeter": 5, "fixedmonthlycharge": 6}, "disagree"),
        ({"fixedchargefirstmeter": float("nan")}, "not a number"),
    ],
)
def test_a_refusal_names_its_cause(fields, cause):
    with pytest.raises(Refusal, match=cause):
        read_tariff(urdb(**fields))
