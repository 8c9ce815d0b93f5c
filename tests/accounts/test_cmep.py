import sqlite3
from contextlib import closing, suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from accounts.importers.cmep import CmepFile
from accounts.importers.reads import HEAD_END_LOCAL_TIME
from accounts.models.meters import Meter, Read
from accounts.models.work import WorkItem
from core.tables import BadFile
from rates.models.policy import PolicyValue
from tests import make
from tests.files import counts, load, problems, warnings


def record(unit, *samples, meter="W7", constant="1.0", count=None, commodity="W"):
    head = f"MEPMD01,19970819,HEADEND,X:1,501,unused,202606300900,{meter},OK,{commodity},{unit},{constant},00000100"
    return f"{head},{count or len(samples)},{','.join(samples)}"


def cmep(*records):
    return load("reads", "\n".join(records))


def stored():
    return [(read.date.day, read.value) for read in Read.objects.order_by("date")]


def metered(schedule, number, **options):
    service = make.service(schedule, dials=8, **options)
    Meter.objects.filter(installations__service=service).update(number=number)


@pytest.fixture
def water(pend_oreille):
    metered("W-RIVERBEND", "W7")


def test_each_local_day_keeps_its_last_read_wherever_the_file_has_it(water):
    late = record("GALREG", "202606290659,R0,530", "202606290700,R0,540")
    early = record("GALREG", "202606282000,R0,510", ",R0,520") + ",H4F2A"
    result = cmep(late, record("GAL", "202606282100,R0,10"), "MEPAD01,19970819,x", early)
    assert stored() == [(28, 530), (29, 540)]
    assert not result.warned
    assert "Left out: 1 record of use by the interval" in result.findings["notes"][0]


def test_a_setting_says_that_times_are_local(water):
    PolicyValue.objects.create(key=HEAD_END_LOCAL_TIME.key, value="yes", start_date=date(2026, 1, 1))
    cmep(record("GALREG", "202606290100,R0,530"))
    assert stored() == [(29, 530)]


def test_an_empty_time_follows_the_one_before(water):
    cmep(record("GALREG", "202606290600,R0,1", ",R0,2").replace("unused", "W7").replace(",W7,OK", ",,OK"))
    assert stored() == [(28, 1), (29, 2)]


@pytest.mark.parametrize(
    ("unit", "constant", "gallons"),
    [("CFREG", "1", "1728"), ("CCFREG", "", "172800"), ("KGALREG", "1", "231000"), ("GALREG", "10", "2310")],
)
def test_a_read_is_stored_in_the_meters_unit(water, unit, constant, gallons):
    cmep(record(unit, "202606291900,R0,231", constant=constant))
    assert stored() == [(29, Decimal(gallons))]


def test_missing_and_estimated_reads_are_never_stored(water):
    samples = ("202606271900,R0,500", "202606272000,N32,0", "202606281900,E,520", "202606291900,R0,")
    result = cmep(record("GALREG", *samples))
    assert stored() == [(27, 500)]
    assert "Left out: 2 missing reads." in result.findings["notes"]
    assert not result.warned


def test_a_register_that_steps_back_is_flagged_once(water):
    backward = record("GALREG", "202606291700,R0,544", "202606291800,R0,540", "202606291900,R0,550")
    assert "stepped back from 544 to 540" in warnings(cmep(backward))
    assert counts(cmep(backward)) == (0, 1, 0)
    assert stored() == [(29, 550)]
    assert "Meter W7 ran backward" in WorkItem.objects.get().title


def test_exports_that_overlap_are_no_failure(water):
    cmep(record("GALREG", "202606281900,R0,500"))
    assert counts(cmep(record("GALREG", "202606282300,R0,510", "202606291900,R0,520"))) == (1, 1, 0)


def test_an_electric_meters_registers_make_one_read_and_its_multiplier_is_applied_once(pend_oreille):
    metered("16", "E7", multiplier=40)
    registers = {"SKWHREG": 1509, "KWHREG": 1500, "GKWHREG": 9, "KVARHREG": 300}
    this = {"meter": "E7", "constant": "40", "commodity": "E"}
    demand = record("KW", "202606291800,R0,2.1", ",R0,1.4", **this)
    cmep(demand, *(record(unit, f"202606291900,R0,{value}", **this) for unit, value in registers.items()))
    assert Read.objects.values_list("value", "received", "kvarh", "kw").get() == (1500, 9, 300, Decimal("2.1"))
    assert "Make them agree" in problems(cmep(record("KWHREG", "202606301900,R0,1", **{**this, "constant": "2"})))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (record("KWHREG", "202606291900,R0,5"), "counts gallons"),
        (record("PULSEREG", "202606291900,R0,5"), "unit is not known"),
        (record("NKWHREG", "202606291900,R0,5"), "net register"),
        (record("CCFREG", "202606291900,R0,5", commodity="G"), "Gas"),
        (record("GALREG", "202606291900,R0,5", meter="W8"), "no such meter"),
        (record("GALREG", "202606291900,R0,5", count=2), "cut short"),
        (record("GALREG", "202606311900,R0,5"), "not a time"),
        (record("GALREG", "202606291900,R0,-5"), "not a number"),
        (record("GALREG", "202606291900,?,5"), "quality flag"),
        ("MEPMD02,19970819", "Time-of-use"),
        ("end of file", "not a CMEP record"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_record_stops_the_file(water, bad, cause):
    found = problems(cmep(record("GALREG", "202606201900,R0,1"), bad))
    assert found.startswith("line 2: ")
    assert cause in found
    assert stored() == []


def test_a_file_of_intervals_alone_is_refused(water):
    assert "no register reads" in cmep(record("GAL", "202606291900,R0,5")).refusal


FIELDS = st.sampled_from(["", "0", "99999999", "202602292400", "202606292400", "KW", "N", "1E99", '"', "٣", "-1"])


@given(st.lists(st.tuples(st.integers(0, 19), FIELDS | st.text(max_size=14)), max_size=3), st.integers(12, 25))
def test_a_damaged_record_is_read_or_refused(tmp_path_factory, changes, length):
    fields = record("GALREG", "202606291700,R0,544", ",R0,550").split(",")
    for place, text in changes:
        fields[place] = text
    path = tmp_path_factory.getbasetemp() / "damaged.dat"
    path.write_text(",".join(fields[:length]), encoding="utf-8")
    with closing(sqlite3.connect("")) as scratch, suppress(BadFile):
        assert all(row.problems or row.values["read"] >= 0 for row in CmepFile(path, scratch, local_time=False))
