import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.balances import held_in
from billing.chart import GL
from billing.connections.ending import end_connection
from billing.connections.late_comers import equal_shares, issue_rebates, record_applicant, record_extension
from billing.models.ledger import LedgerEntry
from billing.models.line_extensions import LineExtension, OriginalApplicant, Rebate
from core.money import total, usd
from tests import make
from tests.connecting import MONDAY, amounts, apply, connect, lot, pay, quoted, refused, sample_klickitat, system
from tests.make import day

TODAY = day(MONDAY)
cents = st.integers(0, 500_000).map(lambda many: usd(many) / 100)


@pytest.fixture
def line(klickitat):
    sample_klickitat()
    extension = LineExtension(name="Lupine Lane", water_system=system(), completed_date=day("2016-03-10"), feet=900)
    record_extension(extension, TODAY)
    yield extension
    assert make.faults() == []


def original(extension, paid, code="sample-hill", **fields):
    place = lot(code)
    place.save()
    service = make.service("W", premises=place, meter_size="5/8", **fields)
    return OriginalApplicant(extension=extension, service=service, paid=usd(paid), proof="Receipts")


def originals(extension, *paid):
    applicants = [original(extension, each) for each in paid]
    for applicant in applicants:
        record_applicant(applicant)
    return applicants


def late_comer(extension, feet):
    connection = apply(extension=extension, extension_feet=feet)
    pay(connection)
    connect(connection, MONDAY)
    return connection


def held():
    return -held_in(LedgerEntry.objects.all(), GL.ADVANCES)


@given(cents, st.lists(cents, max_size=6))
def test_shares_lose_no_cent_pass_no_limit_and_are_equal(amount, limits):
    shares = equal_shares(amount, limits)
    assert total(shares) == min(amount, total(limits))
    assert all(share <= limit for share, limit in zip(shares, limits, strict=True))
    unlimited = [share for share, limit in zip(shares, limits, strict=True) if share < limit]
    assert all(max(shares) - share <= usd("0.01") for share in unlimited)


def test_five_dollars_a_foot_is_held_and_then_shared_by_those_still_there(line):
    applicants = originals(line, 3000, 3000, 3000)
    record_applicant(original(line, 3000, end_date=day("2026-05-29")))
    connection = apply(extension=line, extension_feet=200)
    pay(connection)
    assert (held(), Rebate.objects.count()) == (usd(1000), 0)
    connect(connection, MONDAY)
    issue_rebates(connection, TODAY)
    assert [each.rebated for each in applicants] == [usd("333.33"), usd("333.34"), usd("333.33")]
    assert (held(), total(rebate.refund.amount for rebate in Rebate.objects.all())) == (usd(0), usd(1000))
    assert "$333.33" in applicants[0].service.account.documents.get().html


def test_nobody_is_rebated_more_than_they_paid(line):
    small, large = originals(line, 100, 1200)
    make.charge(small.service.account, MONDAY, 130, due=MONDAY)
    late_comer(line, 200)
    assert (small.rebated, large.rebated, small.rebates.get().refund) == (usd(100), usd(900), None)
    late_comer(line, 200)
    assert (small.rebated, large.rebated, held()) == (usd(100), usd(1200), usd(0))
    assert amounts(apply(extension=line, extension_feet=200)) == ["1752.00", "3000.00"]


def test_a_late_comer_who_is_refunded_brings_no_rebate(line):
    originals(line, 3000)
    connection = apply(extension=line, extension_feet=200)
    pay(connection)
    end_connection(connection, "Not building.", TODAY)
    assert (held(), Rebate.objects.count(), connection.refund.amount) == (usd(0), 0, usd(5752))


def test_rebates_end_on_december_31_of_the_tenth_year_and_have_exclusions(line):
    originals(line, 3000)
    connection = apply(extension=line, extension_feet=10)
    assert amounts(connection, "2026-12-31")[2:] == ["50.00"]
    assert amounts(connection, "2027-01-01")[2:] == []
    for exclusion, label in LineExtension.Exclusion.choices:
        line.exclusion = exclusion
        assert (amounts(connection)[2:], label in quoted(connection).notes[0]) == ([], True)
    line.exclusion, line.completed_date = "", day("2009-01-31")
    assert "completed before February 1, 2009" in quoted(connection).notes[0]


def test_the_pipe_and_its_applicants_must_be_in_the_system(line):
    stranger = original(line, 500, "sample-river")
    with refused("not a service of the Sample Hill"):
        record_applicant(stranger)
    with refused("from 1 to 900 feet"):
        apply(extension=line, extension_feet=901)
    with refused("is in the Sample Hill"):
        apply(place=lot("sample-river"), extension=line, extension_feet=10)
