import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from core.money import usd
from core.tables import BadFile, Column, Table, cells, limits, read_table

COLUMNS = (
    Column("account", cells.identifier(), required=True, synonyms=("acct number",)),
    Column("name", cells.text()),
    Column("date", cells.day, required=True, synonyms=("paid on", "posted")),
    Column("amount", cells.amount, required=True),
    Column("reference", cells.identifier()),
)
CLEAN = "account,name,date,amount\n0042,Ada Muñoz,2026-06-29,1234.50\n7,Bo,2026-06-03,-12.50\n"
VALUES = [
    {"account": "0042", "name": "Ada Muñoz", "date": date(2026, 6, 29), "amount": usd("1234.50")},
    {"account": "7", "name": "Bo", "date": date(2026, 6, 3), "amount": usd("-12.50")},
]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def workbook(*sheets, formats=None):
    book = Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell, pattern in (formats or {}).items():
            sheet[cell].number_format = pattern
    book.save(out := io.BytesIO())
    return out.getvalue()


def problems(path):
    return [str(problem) for row in read_table(path, COLUMNS) for problem in row.problems]


SHEET = [
    ["Account", "Name", "Date", "Amount"],
    [42, "Ada Muñoz", datetime.fromisoformat("2026-06-29 17:30"), 1234.5],
    [7, "Bo", 46176, -12.500000000000002],
]
SAME_AS_CLEAN = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    **{f"delimiter {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ", ",\xa0")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n,,,\n")},
    "titles": f"Payments, June\nDate:,2026-06-30\n\n{CLEAN}",
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "totals": f'{CLEAN}\nGrand total:,,,"$1,222.00"\n',
    "bare totals": f"{CLEAN},,,1222.00\n",
    "page break": CLEAN.replace("\n7", "\naccount,name,date,amount\n----,----,----,----\n7") + "\x1a",
    "decomposed accents": CLEAN.replace("ñ", "n\u0303"),
    "as people write": (
        'AMOUNT ($), Paid_On ,Acct. #,Name\n"$1,234.50","June 29, 2026",="0042","Ada\nMuñoz"\n12.50 CR,6/3/26,7,Bo'
    ),
    "xlsx": workbook(
        [["Notes"]], [["Payments"], [], *SHEET, ["Total", None, None, "=SUM(D4:D5)"]], formats={"A4": "0000"}
    ),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_each_way_of_saving_gives_the_clean_result(saved, form):
    rows = list(read_table(saved(SAME_AS_CLEAN[form]), COLUMNS))
    assert [(row.values, row.problems) for row in rows] == [(values, []) for values in VALUES]


def test_a_problem_has_the_files_own_line_with_column_value_and_cause(saved):
    path = saved('Title\n\naccount,name,date,amount\n1,"Two\nlines",2026-06-31,5\n\n,Bo,6/1/2026,five\n')
    assert problems(path) == [
        "line 4: date “2026-06-31”: There is no such date.",
        "line 7: account: This is required, and is blank.",
        "line 7: amount “five”: This is not a number.",
    ]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        *((each, "-12.50") for each in ("(12.50)", "($12.50)", "$(12.50)", "-$12.50", "$-12.5", "12.50-", "−12.50")),
        *((each, "1234.50") for each in ("$ 1,234.50", "1 234.50", "1234.5 USD", "+1234.500", "1,234.50 DR")),
        ("$ -", "0"),
        (".5", "0.50"),
        ("0.30000000000000004", "0.30"),
    ],
)
def test_amounts(written, value):
    assert cells.amount(written) == usd(value)


@pytest.mark.parametrize(
    "written", ["12,50", "1.234,50", "1,23,4", "1.234", "(5", "-5 CR", "1e3", "1.2E+11", "NaN", "€5", "5 5", "9" * 40]
)
def test_doubtful_amounts_are_refused(written):
    with pytest.raises(ValueError, match=r"\w"):
        cells.amount(written)


@pytest.mark.parametrize(
    "written",
    [
        "2026-06-03",
        "2026/6/3",
        "20260603",
        "6/3/2026",
        "06-03-26",
        "6/3/2026 5:30 PM",
        "2026-06-03T23:10:00",
        "3-Jun-26",
        "3 June 2026",
        "03JUN2026",
        "Jun. 3rd, 2026",
        "Wednesday, June 3, 2026",
        "46176",
        "46176.75",
        "2026-06-04T00:30:00Z",
        "2026-06-03T00:00:00.000Z",
    ],
)
def test_dates(written):
    assert cells.day(written) == date(2026, 6, 3)


@pytest.mark.parametrize("written", ["29/06/2026", "03.06.2026", "June 2026", "6/3", "8-May", "2026", "0026-06-03"])
def test_doubtful_dates_are_refused(written):
    with pytest.raises(ValueError, match=r"\w"):
        cells.day(written)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1.23E+11,Bo,6/3/2026,5", "scientific notation"),
        ("1,Bo,6/3/2026,1,234.50,", "more cells than the header"),
        ("1,Sample, Bo,6/3/2026,5,R1", "more cells than the header"),
        ("1,Bo,6/3/2026,5\n1,Bo,29/6/2026,5", "line 2: date “6/3/2026”: This could be read two ways"),
        ('1,Bo,6/3/2026,"1,250"\n1,Bo,6/3/2026,"12,5"', "line 2: amount “1,250”: This could be read two ways"),
        ("1,MuÃ±oz,6/3/2026,5", "garbled"),
        ("1,#REF!,6/3/2026,5", "spreadsheet's error"),
        ("1,Bo,6/3/2026,5\n,,,6", "line 3: account"),
        ("Total Wine,Bo,,5", "line 2: date"),
    ],
)
def test_nothing_is_silently_misread(saved, rows, cause):
    assert cause in problems(saved(f"account,name,date,amount,reference\n{rows}\n"))[0]


@pytest.mark.parametrize(("day", "doubted"), [("2026-06-03", True), ("6/3/2026", False)])
def test_a_comma_in_a_semicolon_file_is_trusted_only_if_the_file_is_plainly_american(saved, day, doubted):
    (row,) = read_table(saved(f"date;kw\n{day};2,125"), (COLUMNS[2], Column("kw", cells.quantity)))
    assert (bool(row.problems), row.values.get("kw")) == ((True, None) if doubted else (False, 2125))


def test_a_workbooks_lost_digits_and_uncalculated_formulas_are_named(saved):
    first, second = problems(saved(workbook([SHEET[0], [12345678901234567890, "Bo", date(2026, 6, 3), "=1+1"]])))
    assert "scientific notation" in first
    assert "formula has no saved result" in second


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("\n \n", "no table"),
        ("account,date\n1,6/3/2026", "lacks the required column amount"),
        ("account,date,amount,Amount\n", "Both “amount” and “Amount”"),
        ("account,paid on,posted,amount\n", "could be the column date"),
        ("account,date,amount,referense\n", "misspelling of the column reference"),
        (CLEAN.replace("Ada", '"Ada'), "line 2 opens a quotation mark"),
        (CLEAN.encode() + "8,Peña,6/3/2026,1".encode("cp1252"), "line 4 has a letter"),
        (CLEAN.encode("mac-roman"), "old Mac or DOS"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (b"\xd0\xcf\x11\xe0\0\0", "old Excel"),
        (b"\x89PNG\0\0\0\1", "not text"),
        (workbook(SHEET)[:-40], "damaged"),
        (workbook(SHEET, SHEET), "both hold such a table"),
        ("x" * 200_000, "longer than the limit"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_refused_before_its_first_row(saved, content, cause):
    with pytest.raises(BadFile, match=cause):
        read_table(saved(content), COLUMNS)


@pytest.mark.parametrize(
    ("limit", "content"),
    [("MAX_BYTES", CLEAN), ("MAX_ROWS", CLEAN), ("MAX_ROWS", workbook(SHEET)), ("MAX_UNPACKED_BYTES", workbook(SHEET))],
    ids=["bytes", "lines", "rows", "unpacked"],
)
def test_limits(saved, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(BadFile, match="limit"):
        read_table(saved(content), COLUMNS)


def test_what_is_left_out_is_noted(saved):
    table = Table(saved("account,date,amount,clerk\n1,6/3/2026,5,Al\nTotal,,6\n"), COLUMNS)
    assert table.size == 1
    assert table.notes == [
        "These columns are not used: clerk.",
        "Line 3 is a totals row, and was left out.",
        "Line 3 gives 6 as the total of amount, but the rows add up to 5.",
    ]


def test_choices_settle_unknown_headings(saved):
    choices = {"account": "cust", "date": "DT", "amount": "Amount (2)"}
    (row,) = Table(saved("Report\nCUST,DT,Amount,Amount\n1,6/3/2026,5,6\n"), COLUMNS, choices)
    assert row.values == {"account": "1", "date": date(2026, 6, 3), "amount": usd(6)}


def read_or_refuse(path):
    try:
        rows = list(read_table(path, COLUMNS))
    except BadFile:
        return
    assert all(row.problems or {"account", "date", "amount"} <= row.values.keys() for row in rows)


@given(st.sampled_from(sorted(SAME_AS_CLEAN)), st.integers(0, 5000), st.integers(0, 9), st.binary(max_size=9))
def test_a_damaged_file_is_read_or_refused(saved, form, start, lost, noise):
    content = saved(SAME_AS_CLEAN[form]).read_bytes()
    start %= len(content)
    read_or_refuse(saved(content[:start] + noise + content[start + lost :]))


@given(st.integers(0, 5000), st.text('<>/"=cvrtsn019.-E ', max_size=6))
def test_a_damaged_sheet_is_read_or_refused(saved, start, noise):
    with zipfile.ZipFile(io.BytesIO(SAME_AS_CLEAN["xlsx"])) as whole, zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
        for name in whole.namelist():
            part = whole.read(name)
            at = start % len(part)
            copy.writestr(name, part[:at] + noise.encode() + part[at + 1 :] if "sheet3" in name else part)
    read_or_refuse(saved(out.getvalue()))


@given(st.lists(st.text("0123456789,.-/:$() TZE+'\"²٣Jun", max_size=22), min_size=4, max_size=4))
def test_any_cells_are_read_or_refused(saved, written):
    read_or_refuse(saved("account\tname\tdate\tamount\n" + "\t".join(written)))


@given(st.decimals(-(10**9), 10**9, places=2))
def test_an_amount_survives_an_accountants_format(value):
    written = f"(${-value:,})" if value < 0 else f"${abs(value):,}"
    assert cells.amount(written).amount == Decimal(value)
