from datetime import date
from decimal import Decimal

from playwright.sync_api import expect

from accounts.models.meters import PastUsage
from billing.models.bills import BillLine
from billing.runs import finish, start_drafting, start_posting
from core.periods import add_months
from tests import make


def test_a_manager_drafts_studies_and_publishes_a_rate_and_the_next_bill_splits(pend_oreille, page_as, axe, set_today):
    set_today("2026-12-20")
    home = make.service("11", billed_through="2026-12-17")
    ends = [add_months(date(2026, 12, 17), -back) for back in range(12)]
    PastUsage.objects.bulk_create(
        PastUsage(service=home, start_date=add_months(end, -1), end_date=end, usage=1000) for end in ends
    )
    page = page_as("manager")
    page.goto("/admin/rates/schedule/")
    axe(page)
    page.get_by_role("link", name="11", exact=True).click()
    axe(page)
    page.get_by_role("link", name="Copy as a new version").click()
    expect(page.get_by_label("First day")).to_have_value("2027-01-01")
    page.get_by_role("button", name="Make the draft").click()

    page.get_by_label("Price, row 2").fill("0.07")
    page.get_by_label("Up to, row 2").fill("1,500")
    page.get_by_role("button", name="Add a row").click()
    page.get_by_label("Name on the bill, row 4").fill("Energy")
    page.get_by_label("Charged on, row 4").select_option(label="Usage")
    page.get_by_label("Over, row 4").fill("2000")
    page.get_by_label("Price, row 4").fill("0.09")
    page.get_by_role("button", name="Save and review").click()
    expect(page.get_by_text("nothing prices what is between 1,500 and 2,000")).to_be_visible()
    axe(page)
    page.get_by_label("Over, row 4").fill("1500")
    page.get_by_role("button", name="Save and review").click()

    expect(page.get_by_role("row", name="Energy (up to 1,500 kWh)")).to_contain_text("$0.07 per kWh")
    axe(page)
    page.get_by_role("button", name="Run a rate study").click()
    expect(page.locator(".tile", has_text="Change in revenue")).to_contain_text("+$48.00")
    axe(page)
    page.get_by_role("link", name="Review and publish").click()
    page.get_by_label("Resolution").fill("Resolution 1520")
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("Resolution 1520")).to_be_visible()
    expect(page.get_by_label("Price, row 2")).to_have_count(0)

    today = set_today("2027-01-29")
    make.read(home, "2027-01-16", 1200)
    finish(start_posting(finish(start_drafting(today)), today, with_documents=False))
    energy = BillLine.objects.filter(kind="usage")
    assert [(line.quantity, line.unit_price, line.amount.amount) for line in energy] == [
        (600, Decimal("0.066"), Decimal("39.60")),
        (600, Decimal("0.07"), Decimal("42.00")),
    ]


def test_a_csr_checks_a_rate_and_is_asked_only_for_what_it_needs(pend_oreille, page_as, axe, set_today):
    set_today("2026-06-15")
    page = page_as("csr")
    page.goto("/rates/check/")
    page.get_by_label("Schedule").select_option(label="16 Commercial, three-phase")
    page.get_by_label("Usage (kWh)").fill("18,000")
    expect(page.get_by_label("Meter size")).to_have_count(0)
    page.get_by_role("button", name="Price it").click()
    expect(page.get_by_text("“Demand” needs the measured demand (kW)")).to_be_visible()
    page.get_by_label("Measured demand (kW)").fill("72.5")
    page.get_by_role("button", name="Price it").click()
    expect(page.get_by_role("row", name="Total")).to_contain_text("$1,208.13")
    axe(page)
