import pytest

from core.refusals import Refusal
from rates.pricing.values import CannotPrice
from rates.published.importing import read_tariff
from tests.rates.published import owrs, table, total

OUTSIDE = (("city limits", "outside_city"),)


@pytest.mark.parametrize(("usage", "due"), [("0", "10.00"), ("14", "24.00"), ("14.5", "25.00"), ("41", "79.00")])
def test_a_tier_starts_with_its_first_billed_unit(usage, due):
    assert total(owrs(), usage) == due


@pytest.mark.parametrize(
    ("fields", "due"),
    [
        ({"commodity_charge": "rate*usage_ccf", "rate": [1.5]}, "40.00"),
        ({"commodity_charge": "usage_ccf * (1.25 + .25) / 2"}, "25.00"),
        ({"tier_starts": [0, 1, 11], "tier_prices": [9, 1, 2]}, "40.00"),
        ({"tier_starts": 0, "tier_prices": 2}, "50.00"),
        ({"bill": "(service_charge+commodity_charge)*1.05"}, "37.80"),
        ({"bill": "(1+tax)*(service_charge+commodity_charge)", "tax": 0.1}, "39.60"),
        ({"bill": "(service_charge+commodity_charge)*0.5+meter_fee", "meter_fee": 3}, "21.00"),
        ({"bill": "service_charge+commodity_charge+tax", "tax": "0.1*commodity_charge"}, "38.60"),
        ({"bill": "service_charge+service_charge-credit", "credit": 4}, "16.00"),
        ({"service_charge": "0.5*days_in_period"}, "41.00"),
        ({"unbilled": "max(nonsense", "drought": "Budget"}, "36.00"),
        (
            {
                "bill": "commodity_charge+variable_drought_surcharge",
                "variable_drought_surcharge": "Tiered",
                "tier_starts_drought": [0, 11],
                "tier_prices_drought": [0, 1],
            },
            "36.00",
        ),
    ],
)
def test_formulas_reduce_to_prices(fields, due):
    assert total(owrs(**fields), "20") == due


def test_a_factor_is_a_line_of_its_own_and_may_depend_on_the_service():
    factor = table("city_limits", {"inside_city": 1, "outside_city": 1.25})
    content = owrs(bill="(service_charge+commodity_charge)*factor", factor=factor)
    assert total(content, "20", traits=OUTSIDE) == "45.00"
    assert [row.price for row in read_tariff(content).schedules[0].rows if row.name == "Surcharge"] == [0, 25]


def test_a_bar_joins_keys_and_also_a_meter_size():
    sizes = {'1"|outside_city': 5, '1|1/2"|outside_city': 7, '1|1/2"|inside_city': 6, '2"|outside_city': None}
    content = owrs(
        service_charge=table(["meter_size", "city_limits"], sizes),
        tier_starts=table("meter_size", [{'1"': [0, 15, 41]}, {'1 1/2"': [0, 19, 41]}]),
    )
    assert total(content, "20", meter_size="1.5", traits=OUTSIDE) == "29.00"
    assert "no figure for 2" in " ".join(read_tariff(content).warnings)
    with pytest.raises(CannotPrice, match="meter size of 2"):
        total(content, "20", meter_size="2", traits=OUTSIDE)


def test_a_season_is_the_services_trait_unless_the_file_gives_its_months():
    rates = {"commodity_charge": "rate*usage_ccf", "rate": table("season", {"Summer": 2, "Winter": 1})}
    assert total(owrs(**rates), "10", traits=(("season", "Summer"),)) == "30.00"
    assert "seasons' months" in read_tariff(owrs(**rates)).warnings[0]
    months = table("usage_month", {month: "Summer" if 6 <= month <= 9 else "Winter" for month in range(1, 13)})
    assert [total(owrs(**rates, season=months), "10", month) for month in (5, 6)] == ["20.00", "30.00"]


@pytest.mark.parametrize(("months", "due"), [(1, "36.00"), (2, "36.00"), (4, "40.00")])
def test_a_longer_cycle_bears_its_charge_and_its_tiers_once(months, due):
    assert total(owrs(metadata={"bill_frequency": "Bi-Monthly"}), "20", months=months, cycles=months) == due


@pytest.mark.parametrize(
    "written",
    ["07/01/2017", "7-1-17", "2017-07-1", "2017/7/1", "07.01.2017", "July 1, 2017", "2017-07-01T00:00:00.000Z"],
)
def test_a_date_has_its_month_before_its_day(written):
    assert str(read_tariff(owrs(metadata={"effective_date": written})).start) == "2017-07-01"


def test_a_class_that_is_indented_wrongly_is_not_lost_in_silence():
    assert read_tariff(owrs(SHOPS={"bill": 5})).warnings == ["Left out SHOPS: It is indented wrongly for a class."]


def test_a_class_may_list_its_fields():
    sizes = {'5/8", 3/4"': 5, '3/4",fire_sprinkler': 6}
    listed = [{"base": None, **table("meter_size", sizes)}, {"bill": "base+2*usage_ccf"}]
    assert total(owrs({"HOME": listed}), "10", meter_size="3/4") == "25.00"


def test_a_budget_class_is_left_out_with_a_warning():
    reading = read_tariff(owrs({"PARKS": {"commodity_charge": "Budget", "bill": "commodity_charge"}}))
    assert [schedule.part for schedule in reading.schedules] == ["HOME"]
    assert "Left out PARKS" in reading.warnings[0]
    assert "water budget" in reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (owrs(commodity_charge="Budget"), "water budget"),
        (owrs(tier_starts=[0, "indoor", "100%"]), "water budget"),
        (owrs(tier_prices=[1, 2]), "do not pair up"),
        (owrs(tier_starts=[0, 41, 15]), "rising order"),
        (owrs(tier_starts=[5, 15, 41]), "does not start at 0"),
        (owrs(tier_starts_commodity=[0, 9, 41]), "they differ"),
        (owrs(service_charge="12*number_dwelling_units"), "number_dwelling_units"),
        (owrs(service_charge="max(5, usage_ccf)"), "function max"),
        (owrs(service_charge="os.environ"), "plain arithmetic"),
        (owrs(service_charge="9**9**9"), "plain arithmetic"),
        (owrs(service_charge="usage_ccf*usage_ccf"), "itself varies"),
        (owrs(service_charge="1/0"), "divides by zero"),
        (owrs(service_charge="bill"), "defined by itself"),
        (owrs(service_charge=None), "is blank"),
        (owrs(service_charge="1e30"), "too large"),
        (owrs(service_charge=table("meter_size", {'1.5"': 1, '1 1/2"': 2})), "two different prices"),
        (owrs(service_charge=table(["meter_size", "zone"], {'1"': 1})), "does not match"),
        (owrs(service_charge=table("month", {"June": 1})), "all twelve"),
        (owrs(metadata={"bill_frequency": "now and then"}), "bill_frequency"),
        (b"rate_structure:\n  HOME:\n    bill: 1\n    bill: 2\n", "line 4: .bill. is given twice"),
        (b"rate_structure:\n\tHOME: 1\n", "line 2"),
        (b"a: " + b"[" * 99 + b"]" * 99, "nested too deeply"),
        (b"account,amount\n1,2\n", "rate_structure"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_tariff(content)
