"""Worked examples from each utility's published rates."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from rates.meter_equivalents import meter_equivalent
from rates.models.policy import Fee
from rates.models.schedules import Schedule
from rates.policy import MissingFigure, Policy
from rates.pricing.values import CannotPrice
from rates.samples import SAMPLE, fill_sample_figures
from rates.tariffs import RateBook
from rates.to_enter import still_to_be_entered
from tests.rates.tariffs import amounts, period, priced

TODAY = date(2026, 6, 30)
IN_2007 = period("2007-10-01", "2007-11-01")
PEND_OREILLE = [
    ("11", None, {"usage": 900}, "35.50 59.40"),
    ("11", IN_2007, {"usage": 900}, "20.00 30.60"),
    ("32", None, {"usage": 10_000, "kw": 60}, "51.70 541.00 0.00 49.30"),
    ("36", IN_2007, {"usage": 10_000}, "32.90 290.00"),
    ("16", None, {"usage": 8000, "kw": 70, "kvarh": 6000, "kva": 150}, "55.00 460.00 0.00 105.00 17.85"),
    ("16", None, {"usage": 8000, "kw": 70, "kvarh": 6000, "kva": 99}, "55.00 460.00 0.00 105.00"),
    ("27", None, {"usage": 0, "kw": 100, "kvarh": 50, "prior_peak_kw": 500}, "255.00 2100.00"),
    ("27", IN_2007, {"usage": 0, "kw": 20, "prior_peak_kw": 62}, "50.00"),
    ("27", IN_2007, {"usage": 0, "kw": 20, "prior_peak_kw": "62.5"}, "125.00"),
    (
        "li",
        None,
        {"usage": 10**6, "kw": 2500, "forecast_kw": 3000, "contract_rate": "0.05"},
        "6300.00 4000.00 50000.00 13125.00",
    ),
    ("19", None, {"watts": 250}, "35.50 12.87"),
    ("19", None, {"amps_240": 2, "months": 2}, "71.00 46.20"),
    ("18", period("2026-06-01", "2026-06-11"), {"usage": 100, "partial": True}, "252.00 6.60"),
    ("18", IN_2007, {"usage": 1000, "horsepower": 15}, "34.00 104.75"),
    ("18", IN_2007, {"usage": 1000, "horsepower": 2}, "34.00 58.50"),
    ("51", None, {"usage": 100, "sessions": 6}, "6.00 47.00"),
    ("L-90LED", period("2026-06-01", "2026-06-16"), {"fixtures": 3, "partial": True}, "10.50"),
    ("W-RIVERBEND", None, {"usage": 51_000, "lots": 3}, "330.00 0.00 2.50 60.00 8.00"),
    ("W-SANDY-SHORES", None, {}, "50.00"),
    ("W-MF-MULTI", None, {"usage": 10_200, "meter_size": '2"'}, "211.00 0.00 11.00"),
]
REFUSED = [
    ("11", {}, "needs the usage"),
    ("11", {"usage": -1}, "cannot be negative"),
    ("16", {"usage": 1}, "measured demand"),
    ("16", {"usage": 8000, "kw": 70, "kvarh": 6000}, "transformer capacity"),
    ("19", {"amps_120": 16}, "past the end"),
    ("19", {"amps_120": 1, "watts": 100}, "exactly one"),
    ("LI", {"usage": 1, "kw": 1, "forecast_kw": 10_000, "contract_rate": 1}, "contract's own schedule"),
    ("LI", {"usage": 1, "kw": 1, "forecast_kw": 9999}, "negotiated price"),
    ("W-MF-IND", {"usage": 1}, "contract's own schedule"),
    ("W-MF-MULTI", {"usage": 1, "meter_size": "3"}, "meter size of 3"),
    ("30", {"usage": 1}, "no rates for June 1, 2026"),
]


def test_pend_oreille(pend_oreille):
    book = RateBook()
    found = [amounts(priced(book.find(code), during, **given)) for code, during, given, _ in PEND_OREILLE]
    assert found == [expected for *_, expected in PEND_OREILLE]
    for code, given, cause in REFUSED:
        with pytest.raises(CannotPrice, match=cause):
            priced(book.find(code), **given)


def test_iliad(iliad):
    book, august = RateBook(), period("2017-08-10", "2017-09-10")
    assert amounts(priced(book.find("1A"), august, usage=2100, meter_size="1")) == "118.75 40.00 4.00 8.18"
    lines = priced(book.find("1C"), period("2017-09-25", "2017-10-05"), usage=50, meter_size="5/8", partial=True)
    assert amounts(lines) == "35.00 1.00 1.81"
    assert [line.description for line in lines[1:]] == [
        "Water, first 800 cubic feet, at $2.00 per 100 cubic feet",
        "Utility excise tax, 5.029%",
    ]
    assert amounts(priced(book.find("13"), square_feet=4250)) == "25.50"


def test_klickitat_names_what_is_missing_until_it_is_filled(klickitat):
    with pytest.raises(CannotPrice, match="still to be entered: Monthly fee; Water usage"):
        priced(RateBook().find("W"), usage=1, meter_size="1")
    with pytest.raises(MissingFigure, match="General facility charge"):
        Policy().fee_amount("facility-charge", TODAY)
    assert {"Rates", "Fee", "Setting", "Water systems"} == {each.kind for each in still_to_be_entered()}

    assert fill_sample_figures(TODAY)
    assert not fill_sample_figures(TODAY)
    assert {each.kind for each in still_to_be_entered()} <= {"Setting"}
    assert Fee.objects.get(code="facility-charge").citation == SAMPLE
    school = priced(RateBook().find("W"), usage=0, meter_size="4", traits=(("school_fire_flow", "yes"),))
    assert [(line.quantity, line.citation) for line in school] == [(8, SAMPLE)]
    assert meter_equivalent('4"', TODAY) == 25
    assert meter_equivalent("1", TODAY, [("school_fire_flow", "yes")]) == Decimal("2.5")


def test_the_whole_book_loads_in_a_fixed_number_of_queries(pend_oreille, django_assert_num_queries):
    ids, book = list(Schedule.objects.values_list("pk", flat=True)), RateBook()
    with django_assert_num_queries(4):
        assert len({book.tariff(pk).code for pk in ids}) == len(ids)


def test_quote_prices_good_rows_and_explains_the_rest(iliad, tmp_path):
    cases, out = tmp_path / "cases.csv", io.StringIO()
    cases.write_text(
        "Schedule,ID,from,to,usage,Meter Size\n"
        '1b,a,6/1/2026,2026-07-01,"1,000",5/8 x 3/4\n'
        "1B,b,2026-06-01,2026-07-01,lots,1\n"
        "9,c,2026-06-01,2026-07-01,1,1\n"
    )
    call_command("quote", file=cases, stdout=out)
    assert out.getvalue().splitlines() == [
        "id,total,error",
        "a,67.22,",
        "b,,usage “lots”: This is not a number.",
        "c,,There is no schedule “9”.",
    ]
    with pytest.raises(CommandError):
        call_command("quote", file=tmp_path / "absent.csv")
