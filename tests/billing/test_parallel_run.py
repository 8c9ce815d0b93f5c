from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.models.bills import Bill
from billing.models.ledger import LedgerEntry
from billing.models.parallel import Finding, OldBill, ParallelRun
from billing.parallel.repricing import reprice
from billing.parallel.summary import summarize
from rates.drafts import draft_version
from rates.models.policy import CityTax
from rates.models.schedules import Schedule
from rates.pricing.rows import Basis, Row
from rates.publishing import publish
from tests import make
from tests.files import counts, load, problems, totals, warnings

HEADER = "account,schedule,from,to,usage,amount\n"


def rates(code, start, monthly, kwh):
    about = {"name": "Test", "commodity": "electric", "customer_class": "residential", "unit": "kWh"}
    schedule, _ = Schedule.objects.get_or_create(code=code, **about)
    rows = [Row("Base", Basis.MONTH, Decimal(monthly)), Row("Energy", Basis.USAGE, Decimal(kwh))]
    publish(draft_version(schedule, make.day(start), rows, citation="Test", proration_days=30), "Test")


@pytest.fixture
def tariffs(installed):
    rates("A", "2025-01-01", "27", "0.09")
    rates("A", "2026-01-01", "30", "0.1")
    rates("B", "2025-01-01", "50", "0.07")


def row(service, amount, usage=1000, start="2026-05-01", end="2026-06-01", code=""):
    return f"{service.account.number},{code},{start},{end},{usage},{amount}\n"


def compare(*rows):
    record = load("old-bills", HEADER + "".join(rows))
    assert not record.refusal, problems(record)
    return list(OldBill.objects.order_by("pk"))


@pytest.mark.parametrize(
    ("amount", "dates", "finding", "says"),
    [
        ("130.00", {}, Finding.AGREES, ""),
        ("130.01", {}, Finding.ROUNDING, "rounds each line"),
        ("100.00", {}, Finding.FIXED_CHARGE, "lack “Base”, $30.00"),
        ("131.00", {}, Finding.PRORATION, "31 days of a month of 30"),
        ("110.00", {"start": "2026-05-22"}, Finding.PRORATION, "opening or closing"),
        ("130.00", {"start": "2025-12-16", "end": "2026-01-15"}, Finding.PRORATION, "rates changed"),
        ("117.00", {}, Finding.ANOTHER_RATE, "rates from January 1, 2025"),
        ("120.00", {}, Finding.ANOTHER_RATE, "schedule B"),
        ("177.77", {}, Finding.UNEXPLAINED, ""),
        ("130.00", {"start": "2024-05-01", "end": "2024-06-01"}, Finding.UNPRICED, "no rates"),
    ],
)
def test_each_difference_gets_its_likely_cause(tariffs, amount, dates, finding, says):
    (bill,) = compare(row(make.service("A"), amount, **dates))
    assert bill.finding == finding
    assert says in bill.explanation


@pytest.mark.parametrize(
    ("amounts", "finding", "says"),
    [
        (("44.25", "84.25", "124.25"), Finding.FIXED_CHARGE, "$4.25 more, whatever the usage"),
        (("40.35", "81.75", "123.15"), Finding.ANOTHER_RATE, "$0.0035 more a unit"),
    ],
)
def test_a_difference_that_a_schedules_bills_share_is_named(tariffs, amounts, finding, says):
    bills = compare(*(row(make.service("A"), *each) for each in zip(amounts, (100, 500, 900), strict=True)))
    assert all(bill.finding == finding and says in bill.explanation for bill in bills)


def test_it_prices_as_a_real_run_does_and_posts_nothing(pend_oreille):
    home, mill = make.service("11"), make.service("27", kva=300)
    CityTax.objects.create(city="Elmtown", percent=6, start_date=make.day("2026-01-01"), citation="Ordinance 1")
    home.premises.city, home.premises.in_city = "Elmtown", True
    home.premises.save()
    mill.installations.update(initial_kvarh=0)
    for service, registers in ((home, {}), (mill, {"kw": 120, "kvarh": 900})):
        make.read(service, "2026-06-29", 1500, **registers)
    billed = {account: bill.new_charges.amount for account, bill in make.bill_month("2026-06-30").items()}
    before = LedgerEntry.objects.count(), Bill.objects.count()
    text = f"""
        Meter #,From,To,Consumption,Demand,kVARh,Current charges
        {home.installation.meter},5/29/2026,6/29/2026,1500,,,{billed[home.account_id]}
        {mill.installation.meter},5/29/2026,6/29/2026,1500,120,900,{billed[mill.account_id]}
    """
    assert totals(load("old-bills", text))["June 2026: bills that agree to the cent"] == "2"
    assert summarize(ParallelRun.objects.get()).is_clean
    assert (LedgerEntry.objects.count(), Bill.objects.count()) == before

    home.premises.in_city = False
    home.premises.save()
    reprice(ParallelRun.objects.get())
    assert "outside city limits" in OldBill.objects.get(finding=Finding.TAX).explanation


def test_a_file_sent_again_changes_nothing_and_a_correction_replaces_its_bill(tariffs):
    first, second, _unbilled = (make.service("A") for _ in range(3))
    text = HEADER + row(first, "130") + row(second, "13")
    load("old-bills", text, dry_run=True)
    assert not ParallelRun.objects.exists()
    assert [counts(load("old-bills", text)) for _ in range(2)] == [(2, 0, 0), (0, 2, 0)]
    assert "replaces" in warnings(load("old-bills", HEADER + row(second, "130")))
    summary = summarize(ParallelRun.objects.get())
    assert (summary.agree, summary.bills, summary.absent, summary.is_clean) == (2, 2, 1, False)


def test_a_row_must_name_one_service_once(tariffs):
    first = make.service("A")
    make.service("B", first.account)
    rows = [row(first, 1), row(first, 1, code="a"), row(first, 2, code="A"), row(first, 1, end="2026-07-01")]
    said = problems(load("old-bills", HEADER + "".join(rows) + row(first, 1, start="2019-01-01", end="2019-02-01")))
    assert all(cause in said for cause in ("Several services fit", "above", "in the future", "No service fits"))
    assert not ParallelRun.objects.exists()


def test_more_bills_take_no_more_queries(tariffs):
    taken = []
    for many in (2, 10):
        compare(*(row(make.service("A"), 777) for _ in range(many + 1)))
        with CaptureQueriesContext(connection) as queries:
            reprice(ParallelRun.objects.get())
        taken.append(len(queries))
    assert taken[0] == taken[1]


def test_the_differences_export_and_a_run_can_be_discarded(tariffs, client_as, set_today):
    set_today("2026-06-30")
    _, short, unpriced = compare(*(row(make.service("A"), *each) for each in ((130,), (100,), (130, ""))))
    clerk, run = client_as("clerk"), short.run
    assert "needs the usage" in clerk.get(run.get_absolute_url()).text
    assert "Cannot be priced" in clerk.get(unpriced.get_absolute_url()).text
    assert clerk.get(reverse("billing:parallel-absent", args=[run.pk])).status_code == 200
    export = clerk.get(reverse("billing:parallel-bills", args=[run.pk]), {"finding": "differs", "export": "csv"})
    lines = b"".join(export.streaming_content).decode().splitlines()
    assert len(lines) == 3
    assert "100.00,130.00,30.00,A missing fixed charge" in lines[2]
    call_command("report", "parallel-run", stdout=(printed := StringIO()))
    assert "130.00,130.00,0.00,Agrees to the cent" in printed.getvalue()

    clerk.post(reverse("billing:parallel-discard", args=[run.pk]))
    assert not OldBill.objects.exists()
