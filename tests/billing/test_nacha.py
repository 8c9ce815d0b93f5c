from datetime import UTC, date, datetime

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from billing.autopay.nacha.layouts import Addenda, Entry, plain
from billing.autopay.nacha.reader import BadBankFile, corrections, read_entries
from billing.autopay.nacha.writer import Originator, write_debits
from tests.bank import answer

UTILITY = Originator("Example Water District", "1000000000", "Example Bank", "123456780")
PAT = Entry(27, "123456780", "55501", 12345, "1001", "Pat Muñoz", UTILITY.trace(1))
SHOP = Entry(37, "011000015", "77-01", 500, "1002", "The Example Shop of Many Words", UTILITY.trace(2))


def written(**batches):
    made_at = datetime(2026, 7, 17, 9, 5, tzinfo=UTC)
    return write_debits(UTILITY, batches, effective=date(2026, 7, 20), made_at=made_at, modifier="A")


def test_every_field_is_in_its_place():
    assert [record.rstrip() for record in written(PPD=[PAT], CCD=[SHOP]).split("\r\n")] == [
        "101 12345678010000000002607170905A094101EXAMPLE BANK           EXAMPLE WATER DISTRICT",
        "5225EXAMPLE WATER DI                    1000000000PPDUTIL BILL       260720   1123456780000001",
        "62712345678055501            00000123451001           PAT MUNOZ               0123456780000001",
        "822500000100123456780000000123450000000000001000000000                         123456780000001",
        "5225EXAMPLE WATER DI                    1000000000CCDUTIL BILL       260720   1123456780000002",
        "63701100001577-01            00000005001002           THE EXAMPLE SHOP OF MA  0123456780000002",
        "822500000100011000010000000005000000000000001000000000                         123456780000002",
        "9000002000001000000020013445679000000012845000000000000",
        "9" * 94,
        "9" * 94,
        "",
    ]


@pytest.mark.parametrize(("entries", "records"), [(6, 10), (7, 20), (900, 910)])
def test_the_file_is_whole_blocks_and_the_hash_keeps_ten_digits(entries, records):
    lines = written(PPD=[PAT] * entries).splitlines()
    control = lines[entries + 3]
    assert (len(lines), int(control[7:13])) == (records, records // 10)
    assert control[21:31] == f"{12345678 * entries:010}"[-10:]


@given(name=st.text(), number=st.text(), cents=st.integers(1, 10**10 - 1))
@example(name="Pat\r\n6279999", number="ǆ\x00ß" * 9, cents=1)
def test_no_customers_text_can_break_a_record(name, number, cents):
    text = written(PPD=[Entry(27, "123456780", "55501", cents, number, name, UTILITY.trace(1))])
    assert text.isascii()
    assert {len(record) for record in text.splitlines()} == {94}
    [entry] = read_entries(text.splitlines())
    assert (entry.cents, entry.bank_account, entry.trace) == (cents, "55501", UTILITY.trace(1))


def test_accents_are_spelled_plainly():
    assert plain("Søren O’Núñez-Łaska") == "SOREN O'NUNEZ-LASKA"


RETURNS = answer((PAT, "R01", ""), (SHOP, "C01", "77-02"))


@pytest.mark.parametrize(
    "lines",
    [
        RETURNS.splitlines(keepends=True),
        [line.rstrip() for line in RETURNS.splitlines()],
        ["".join(RETURNS.splitlines())],
        [*RETURNS.splitlines()[:8], "", "  "],
    ],
    ids=["whole", "trimmed", "unbroken", "no filler"],
)
def test_it_reads_files_as_banks_send_them(lines):
    found = [(each.cents, each.addenda[0].code, each.addenda[0].original_trace) for each in read_entries(lines)]
    assert found == [(12345, "R01", PAT.trace), (0, "C01", SHOP.trace)]


def test_an_empty_file_is_valid_and_joined_files_are_all_read():
    assert read_entries(answer().splitlines()) == []
    assert len(read_entries((RETURNS + answer() + RETURNS).splitlines())) == 4


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("account,date,amount", "not a NACHA file"),
        (RETURNS.replace("PAT MUNOZ", "PAT MUNOZ JR"), "line 3: A record has 94 characters, and this has 97"),
        (RETURNS.replace("0000012345", "0000012346", 1), "line 7: The debits field of a batch’s totals says 12345"),
        (RETURNS.replace("0000012345", "00000123.5", 1), "line 3: The cents field"),
        ("".join(RETURNS.splitlines(keepends=True)[:5]), "cut short"),
        (RETURNS.replace("\r\n5", "\r\n4"), "line 2: This should be the file’s totals"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(text, why):
    with pytest.raises(BadBankFile, match=why):
        read_entries(text.splitlines())


@given(st.lists(st.tuples(st.integers(0, 800), st.integers(0, 100), st.text("0156789 \n²٣x", max_size=3)), max_size=4))
def test_the_reader_reads_or_refuses_and_never_crashes(edits):
    text = RETURNS
    for place, cut, put in edits:
        text = text[:place] + put + text[place + (cut if cut > 90 else len(put)) :]
    try:
        entries = read_entries(text.splitlines())
    except BadBankFile:
        return
    assert sum(each.cents for each in entries) == 12345


@pytest.mark.parametrize(
    ("code", "data", "corrected"),
    [
        ("C02", "011000015", {"routing": "011000015"}),
        ("C03", "011000015   9901", {"routing": "011000015", "bank_account": "9901"}),
        ("C06", "9901                37", {"bank_account": "9901", "transaction_code": "37"}),
        (
            "C07",
            "0110000159901             37",
            {"routing": "011000015", "bank_account": "9901", "transaction_code": "37"},
        ),
        ("C13", "anything", {}),
    ],
)
def test_corrections_are_found_in_their_places(code, data, corrected):
    assert corrections(Addenda("98", code, "1" * 15, data)) == corrected
