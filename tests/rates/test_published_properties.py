"""The tariff readers either succeed or refuse."""

import json
from contextlib import suppress
from datetime import date
from decimal import Decimal

import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from core.periods import Period
from core.refusals import Refusal
from rates.pricing.engine import price
from rates.pricing.faults import table_faults
from rates.pricing.values import Quantities
from rates.published.importing import read_tariff
from tests.rates.published import owrs, table, tariff_of, total, urdb

WATER = owrs(
    service_charge=table(["meter_size", "zone"], {'1|1/2"|a': 7, '2"|a': "rate*2"}),
    rate=3,
    bill="(service_charge+commodity_charge)*1.1",
)
POWER = urdb(
    energyratestructure=[[{"rate": 0.1, "max": 10, "unit": "kWh daily"}, {"rate": 0.2, "adj": 0.01}]],
    flatdemandstructure=[[{"rate": 0, "max": 10}, {"rate": 4}]],
    flatdemandmonths=[0] * 12,
    fixedchargefirstmeter=5,
    mincharge=9,
    lookbackpercent=0.5,
    lookbackrange=11,
    lookbackmonths=[True] * 12,
    revisions=[1],
    enddate=1851353200,
)
WORDS = [
    "Tiered",
    "Budget",
    "usage_ccf",
    "bill",
    "rate",
    "depends_on",
    "values",
    "month",
    "max",
    "kWh/kW",
    "1e99",
    "-1",
]
texts = st.sampled_from(WORDS) | st.text("01.e-+*/()|;=,% x", max_size=8) | st.text(max_size=4)
values = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 10**13) | st.floats() | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=2),
    max_leaves=4,
)


def read_and_price(content):
    with suppress(Refusal):
        for schedule in read_tariff(content).schedules:
            assert schedule.rows
            assert not table_faults(schedule.rows)
            quantities = Quantities(usage=Decimal(50), kw=Decimal(20), meter_size="2", traits=(("zone", "a"),))
            price(tariff_of(schedule), Period(date(2026, 5, 15), date(2026, 6, 15)), quantities)


def places(node):
    for key in node if isinstance(node, dict) else range(min(len(node), 2)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


@settings(max_examples=150)
@given(st.booleans(), st.lists(st.tuples(st.integers(0, 999), values), min_size=1, max_size=2))
def test_any_value_in_any_place(is_water, changes):
    document = yaml.safe_load(WATER) if is_water else json.loads(POWER)
    for place, value in changes:
        every = list(places(document))
        node, key = every[place % len(every)]
        node[key] = value
    read_and_price((yaml.safe_dump if is_water else json.dumps)(document).encode())


@given(st.sampled_from([WATER, POWER]), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4))
def test_any_damage_to_the_bytes(content, where, cut, put):
    at = int(where * len(content))
    read_and_price(content[:at] + put + content[at + cut :])


@given(st.dictionaries(st.integers(1, 90), st.integers(0, 20), max_size=4), st.integers(0, 100))
def test_tiers_charge_each_unit_at_the_price_of_the_last_tier_to_have_started(later, usage):
    prices = {0: 3, **dict(sorted(later.items()))}
    due = sum(prices[max(start for start in prices if start <= unit)] for unit in range(1, usage + 1))
    assert Decimal(total(owrs(tier_starts=list(prices), tier_prices=list(prices.values())), usage)) == 10 + due
