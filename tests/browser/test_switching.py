from playwright.sync_api import expect

from billing.models.bills import Bill
from billing.models.ledger import LedgerEntry
from tests import make
from tests.rates.published import owrs, table

ACCOUNTS = """\
account,name,street,city,state,zip,schedule,since,billed_through,meter,dials,last_read,meter_size,balance
001,Pat Sample,1 Alder St,Newport,WA,99156,town/HOME,2020-01-06,2026-05-29,W1,6,500,5/8,36.00
002,Lee Sample,2 Alder St,Newport,WA,99156,town/HOME,2021-03-01,2026-05-29,W2,6,800,5/8,
003,Kim Sample,3 Alder St,Newport,WA,99156,town/HOME,2022-07-15,2026-05-29,W3,6,120,5/8,
"""
# The old system has the third meter as a 1-inch one.
OLD_BILLS = """\
Acct #,Service From,Service To,Consumption,Current Charges
001,4/29/2026,5/29/2026,20,$36.00
002,4/29/2026,5/29/2026,45,$91.00
003,4/29/2026,5/29/2026,7,$32.00
"""


def test_a_small_utility_converts_and_reaches_a_clean_parallel_run(pend_oreille, page_as, axe, set_today, tmp_path):
    set_today("2026-06-10")
    page = page_as("manager")

    def choose(name, content):
        (tmp_path / name).write_bytes(content)
        page.get_by_label("File", exact=True).set_input_files(tmp_path / name)

    def upload(name, text):
        choose(name, text.encode())
        page.get_by_role("button", name="Upload and check").click()
        page.get_by_role("button", name="Import 3 rows").click()
        expect(page.get_by_role("heading", name="3 new rows are in")).to_be_visible()

    page.get_by_text("Rates", exact=True).click()
    page.get_by_role("link", name="Rate schedules").click()
    page.get_by_role("link", name="Import a published tariff").click()
    choose("town.owrs", owrs(service_charge=table("meter_size", {'5/8"': 10, '1"': 25})))
    page.get_by_role("button", name="Make the drafts").click()
    page.get_by_label("Resolution").fill("Resolution 12")
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("Published 1 version.")).to_be_visible()

    page.goto("/imports/")
    page.get_by_role("main").get_by_role("link", name="Accounts").first.click()
    upload("accounts.csv", ACCOUNTS)
    entries = LedgerEntry.objects.count()

    page.get_by_role("link", name="Parallel runs").click()
    page.get_by_role("link", name="Load old bills").click()
    upload("May bills.csv", OLD_BILLS)
    page.get_by_role("link", name="See the comparison").click()
    expect(page.get_by_text("2 of 3")).to_be_visible()
    expect(page.get_by_text("what a meter size of 1 would pay")).to_be_visible()
    axe(page)

    page.get_by_role("link", name="See the bill").click()
    axe(page)
    page.get_by_role("link", name="Change the service").click()
    page.get_by_label("Meter size").fill("1")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Price again").click()
    page.get_by_role("button", name="Price again").click()
    expect(page.get_by_text("This run is clean")).to_be_visible()
    assert (LedgerEntry.objects.count(), Bill.objects.count(), make.faults()) == (entries, 0, [])
