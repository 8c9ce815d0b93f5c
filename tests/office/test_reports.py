from datetime import date
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from core.duties import Duty
from core.money import usd
from core.reports import REPORTS, Report
from core.routines import PROOFS, Proof

FEES = [("1001", date(2026, 5, 25), usd("-5"), True), ("=1002", date(2026, 6, 25), usd("1200.5"), False)]


@pytest.fixture
def reports(pend_oreille, only, set_today):
    set_today("2026-06-30")
    columns = ("account", "date", "amount", "waived")

    def rows(asked):
        return (row for row in FEES if asked.covers(row[1]))

    only(
        REPORTS,
        Report("fees", "Fees", "Each fee.", columns, rows, spans_days=True),
        Report("books", "Books", "For the accountant.", columns, rows, Duty.VIEW_BOOKS),
    )


def printed(*arguments):
    call_command(*arguments, stdout=(out := StringIO()))
    return out.getvalue()


def test_the_command_prints_plain_csv(reports):
    assert printed("report", "fees").splitlines() == [
        "account,date,amount,waived",
        "1001,2026-05-25,-5.00,yes",
        "'=1002,2026-06-25,1200.50,no",
    ]
    assert "1001" not in printed("report", "fees", "--from", "2026-06-01")
    assert "1002" not in printed("report", "fees", "--through", "2026-06-01")


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (["nothing"], "The reports are: books, fees"),
        (["fees", "--from", "June"], "a date looks like"),
        (["fees", "--from", "2026-07-01"], "cannot be after"),
        (["books", "--from", "2026-06-01"], "takes no dates"),
    ],
)
def test_the_command_refuses_plainly(reports, arguments, why):
    with pytest.raises(CommandError, match=why):
        printed("report", *arguments)


def test_the_page_filters_sorts_and_exports(reports, client_as):
    csr = client_as("csr")
    page = csr.get("/reports/fees/?sort=-amount").text
    assert page.index("$1,200.50") < page.index("-$5.00")
    assert "-$5.00" not in csr.get("/reports/fees/?start=2026-06-01").text
    assert "cannot be after" in csr.get("/reports/fees/?start=2026-07-01&export=csv").text
    sheet = load_workbook(BytesIO(csr.get("/reports/fees/?export=xlsx").getvalue())).active
    assert [row[2].value for row in sheet.rows] == ["amount", -5, 1200.5]


def test_a_report_needs_its_own_duty(reports, client_as):
    assert "Books" not in client_as("csr").get("/reports/").text
    assert client_as("csr").get("/reports/books/?export=csv").status_code == 403
    assert client_as("auditor").get("/reports/books/").status_code == 200


def test_verify_names_the_faults(pend_oreille, only, client_as):
    only(PROOFS, Proof("Sums agree.", list))
    assert "Everything agrees." in printed("verify")
    only(PROOFS, Proof("Sums agree.", list), Proof("Bills agree.", lambda: ["Bill 7 is a cent short."]))
    with pytest.raises(CommandError, match=r"1 of 2 checks failed\. The first: Bill 7 is a cent short"):
        printed("verify")
    assert "Bill 7 is a cent short." in client_as("auditor").post("/verify/").text
