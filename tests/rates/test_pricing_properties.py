from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor

from hypothesis import given
from hypothesis import strategies as st

from core.money import cents
from core.periods import Period
from rates.pricing.engine import price
from rates.pricing.faults import table_faults
from rates.pricing.lines import sum_of
from rates.pricing.values import LineKind, Quantities
from tests.rates.tariffs import row, tariff, version

CHANGE = date(2027, 1, 1)
usages = st.decimals(0, 200_000, places=1)


@st.composite
def tables(draw):
    limits = sorted(draw(st.sets(st.integers(1, 50_000), max_size=3)))
    per = draw(st.sampled_from([1, 100, 1000]))
    rows = [
        row("lot", draw(st.decimals(0, 12_000, places=2))),
        *(
            row("usage", draw(st.decimals(0, 9, places=4)), over=over, up_to=up_to, per=per)
            for over, up_to in zip([0, *limits], [*limits, None], strict=True)
        ),
        row("demand", draw(st.decimals(0, 20, places=2))),
        row("power-factor", 1, up_to="0.97"),
        row("monthly-minimum", draw(st.integers(0, 500))),
        row("tax", draw(st.decimals(0, 10, places=3))),
    ]
    assert not table_faults(rows)
    return rows


@st.composite
def cases(draw):
    terms = {"proration_days": 30, "splits_by_days": draw(st.booleans())}
    old, new = version(*draw(tables()), end=str(CHANGE), **terms), version(*draw(tables()), start=str(CHANGE), **terms)
    start = CHANGE - timedelta(draw(st.integers(-5, 40)))
    quantities = Quantities(
        usage=draw(usages),
        kw=draw(st.decimals(0, 900, places=1)),
        kvarh=draw(st.none() | usages),
        partial=draw(st.booleans()),
        cycles=draw(st.integers(1, 6)),
        lots=Decimal(draw(st.integers(1, 3))),
    )
    return tariff(old, new), Period(start, start + timedelta(draw(st.integers(1, 62)))), quantities


@given(cases())
def test_every_line_multiplies_out_and_the_lines_sum_to_the_total(case):
    lines = price(*case)
    assert all(line.amount == cents(line.quantity * line.unit_price) and line.citation for line in lines)
    assert all(line.quantity == round(line.quantity, 8) for line in lines)
    assert sum_of(lines) == sum(cents(line.quantity * line.unit_price) for line in lines)


@given(cases())
def test_blocks_cover_the_usage(case):
    rates, period, quantities = case
    covered = [line.quantity for line in price(*case) if line.kind == LineKind.USAGE]
    # A share of days may be a fraction that no decimal holds.
    slack = 0 if len(rates.spans(period)) == 1 else len(covered) * Decimal("0.00005")
    assert abs(sum(covered) - quantities.usage) <= slack


@given(cases(), st.integers(2, 4))
def test_more_usage_never_costs_less_at_the_same_demand_and_power_factor(case, times):
    rates, period, less = case
    more = replace(less, usage=less.usage * times, kvarh=less.kvarh and less.kvarh * times)
    assert sum_of(price(rates, period, more)) >= sum_of(price(rates, period, less))


@given(st.integers(0, 2_000_000), st.integers(1, 29), st.integers(0, 29))
def test_a_prorated_and_split_charge_matches_exact_arithmetic(price_in_cents, days, before):
    monthly = row("month", Decimal(price_in_cents) / 100)
    rates = tariff(*(version(monthly, proration_days=30, **{edge: str(CHANGE)}) for edge in ("end", "start")))
    start, before = CHANGE - timedelta(before), min(before, days)
    lines = price(rates, Period(start, start + timedelta(days)), Quantities(partial=True))
    exact = [floor(Fraction(price_in_cents * part, 30) + Fraction(1, 2)) for part in (before, days - before) if part]
    assert [line.amount * 100 for line in lines] == exact
