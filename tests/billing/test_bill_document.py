import gc
import subprocess
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from weasyprint.formatting_structure.boxes import Box

from accounts.models.meters import PastUsage
from billing.bill_document.contents import load_contents
from billing.bill_document.rendering import bill_html, render_bill
from billing.bill_document.usage_chart import usage_chart
from billing.bill_document.wording import HOW_TO_PAY
from billing.delivery import bill_pdf
from billing.models.bills import BillLine
from billing.scanline import BadScanline, Stub, parse_scanline, scanline
from core.money import usd
from core.pdf import html_to_pdf
from tests import make
from tests.needs import need
from tests.paper import in_window, pages_of, text_of, text_within

JUNE = "2026-06-30"


def lacks(pdf, *phrases):
    text = text_of(pdf)
    return [phrase for phrase in phrases if phrase not in text]


def stub_of(pdf):
    return text_within(pdf, 0, 8.5, 8.5, 11)


def june_contents(account):
    return load_contents([make.bill_month(JUNE)[account.pk].pk])[0]


@pytest.fixture
def home(pend_oreille):
    service = make.service("11", make.account("1001", "Ada <b>Muñoz</b> & Co"), last_read=41200)
    make.read(service, "2026-06-29", 42350)
    return service.account


def test_a_bill_shows_all_that_is_needed_to_recompute_it(home):
    make.read(make.service("W-RIVERBEND", home, last_read=500000, dials=7), "2026-06-29", 532400)
    make.service("L-70LED", home, fixtures=2)
    make.charge(home, "2026-05-29", "98.40", due="2026-06-20")
    make.payment(home, "2026-06-15", "60.00")
    pdf = bill_pdf(make.bill_month(JUNE)[home.pk])

    assert not lacks(pdf, "Schedule 11", "41,200 on May 29", "42,350 on Jun 29", "1,150 kWh × $0.066", "$75.90")
    assert not lacks(pdf, "32,400 gallons", "2,400 gallons × $0.008", "2 fixtures × $5.50")
    assert not lacks(pdf, "$98.40", "Jun 15: Payment", "-$60.00", "$314.10", "$38.40 is already past due")
    assert not lacks(pdf, "Amount due by July 20, 2026 $352.50", "How to pay", "informal conference")
    assert in_window(pdf) == "Ada <b>Muñoz</b> & Co 1001 Alder St Newport, WA 99156"
    assert "Gift to Neighbors-in-Need" in stub_of(pdf)
    assert scanline(home.pk, usd("352.50")) in stub_of(pdf)


def test_iliads_bill_has_what_the_state_requires(iliad):
    service = make.service("1A", last_read=10000, meter_size="5/8")
    make.read(service, JUNE, 11234)
    pdf = bill_pdf(make.bill_month(JUNE)[service.account_id])
    assert not lacks(pdf, "billed in arrears", "Schedule 1A", "Base rate", "$81.25", "5.029%", "$3.89 in taxes")
    assert not lacks(pdf, "delinquent if not paid by July 15, 2026", "10,000 on", "11,234 on Jun 30")
    assert not lacks(pdf, "1,234 cubic feet", "1107 S. Bailey Street, Seattle", "1-800-928-3750")
    assert "Gift" not in stub_of(pdf)


def test_an_estimate_is_marked_and_its_true_up_explained(pend_oreille):
    service = make.service("11", last_read=7000)
    PastUsage.objects.create(service=service, start_date=date(2025, 5, 29), end_date=date(2025, 6, 28), usage=900)
    estimated = make.bill_month(JUNE)[service.account_id]
    make.read(service, "2026-07-30", 8500)
    true_up = make.bill_month("2026-07-31")[service.account_id]

    assert not lacks(bill_pdf(estimated), "ESTIMATED", "7,960 on Jun 30 (estimate)", "A year ago: 900 kWh")
    assert lacks(bill_pdf(true_up), "ESTIMATED", "960 were billed as estimates", "-$63.36") == ["ESTIMATED"]
    # A chart drawn late still ends with its own bill.
    chart = usage_chart(load_contents([estimated.pk, true_up.pk])[0].services[0].months)
    assert (chart.last.month, chart.scale, chart.latest) == (date(2026, 6, 1), 960, "")


def test_a_credit_is_not_shown_as_an_amount_due(home):
    make.charge(home, "2026-05-29", "-200")
    pdf = render_bill(june_contents(home))
    assert lacks(pdf, "You have a credit of $88.60", "Nothing to pay", "delinquent") == ["delinquent"]
    assert scanline(home.pk, usd(0)) in stub_of(pdf)


def test_an_installment_shows_beside_the_real_balance(home):
    contents = june_contents(home)
    contents.bill.amount_due = usd(80)
    assert not lacks(render_bill(contents), "Amount due by July 20, 2026 $80.00", "Account balance", "$111.40")


def test_a_long_notice_stays_on_page_one_however_busy_the_account(home):
    for day in range(1, 21):
        make.payment(home, date(2026, 6, day), "1.00")
    contents = june_contents(home)
    notice = "Service will be disconnected unless you call. " * 40 + "Last words."
    contents.bill.messages = [{"title": "Disconnection notice", "text": notice, "urgent": True}]
    pdf = render_bill(contents)
    assert f"Disconnection notice {notice}" in pages_of(pdf)[0]
    assert not lacks(pdf, "-$20.00", *(f"Jun {day}: Payment" for day in range(1, 21)))


def test_the_address_shows_under_many_names(home):
    contents = june_contents(home)
    contents.bill.name = "\n".join(f"Holder {number}" for number in range(6))
    assert in_window(render_bill(contents)).endswith("Holder 5 1001 Alder St Newport, WA 99156")


@pytest.mark.parametrize("many", [1, 7, 10, 21, 60])
def test_a_long_bill_loses_no_line_and_keeps_its_stub_in_front(home, many):
    contents = june_contents(home)
    figures = {"quantity": Decimal(1150), "unit": "kWh", "unit_price": Decimal("0.0623"), "amount": usd("71.65")}
    lines = [BillLine(description=f"Charge #{number}.", **figures) for number in range(many)]
    pdf = render_bill(replace(contents, services=[replace(contents.services[0], lines=lines)]))

    above_the_foot = " ".join([text_within(pdf, 0, 0, 8.5, 7.6), *pages_of(pdf)[1:]])
    assert all(line.description in above_the_foot for line in lines)
    assert above_the_foot.count("× $0.0623") == many
    assert contents.scanline in stub_of(pdf)
    assert text_of(pdf).count("Page 1 of") == 1


def test_stationery_does_not_change_how_a_bill_looks(home):
    def image(pdf):
        return subprocess.run([need("pdftoppm"), "-r", "60", "-"], input=pdf, capture_output=True, check=True).stdout

    contents = june_contents(home)
    whole = html_to_pdf(bill_html(contents, with_stationery=True), "bill.css")
    assert image(render_bill(contents)) == image(whole)


def test_rendering_keeps_no_layout_in_memory(home):
    contents = june_contents(home)
    gc.collect()
    for _ in range(3):
        render_bill(contents)
    assert not any(type(each).__module__ == Box.__module__ for each in gc.get_objects())


def test_text_that_would_overflow_its_space_is_refused():
    with pytest.raises(ValueError, match="room for 320"):
        HOW_TO_PAY.parse("Pay. " * 70)


def test_a_scanline_has_a_luhn_check_digit():
    assert scanline(7992, usd("7398.71")) == "0000007992 000000739871 3"


@given(st.integers(1, 10**9), st.integers(0, 10**11), st.integers(0, 22), st.integers(1, 9))
def test_a_scanline_reads_back_and_any_wrong_digit_is_caught(account_id, cents, place, slip):
    amount = usd(Decimal(cents) / 100)
    line = scanline(account_id, amount)
    assert parse_scanline(line) == Stub(account_id, amount)
    digits = list(line.replace(" ", ""))
    digits[place] = str((int(digits[place]) + slip) % 10)
    for bad in ("".join(digits), line[1:], "1001"):
        with pytest.raises(BadScanline):
            parse_scanline(bad)
