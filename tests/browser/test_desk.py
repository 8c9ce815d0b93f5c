from playwright.sync_api import expect

from accounts.models.meters import Read
from tests import make


def test_a_caller_is_found_and_noted_by_keyboard(pend_oreille, set_today, page_as, axe):
    service = make.service("11", make.account("1001", "Rosa Sample", phone="509-555-0142"))
    make.account("1002", "Ada Sample")
    make.read(service, "2026-06-27", 1150)
    make.bill_month(set_today("2026-06-30"))
    page = page_as("csr")
    page.goto("/")
    axe(page)

    page.keyboard.press("/")
    page.keyboard.type("sample\n")
    expect(page.get_by_role("link", name="Ada Sample")).to_be_focused()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Rosa Sample")
    expect(page.locator(".tile").first).to_contain_text("Due July 20, 2026")

    menus = page.get_by_role("navigation", name="Actions on this account")
    menus.get_by_text("Customer", exact=True).press("Enter")
    page.keyboard.press("ArrowDown")
    expect(menus.locator("[open] a").first).to_be_focused()
    axe(page)
    page.keyboard.press("Escape")
    expect(menus.locator("[open]")).to_have_count(0)

    page.get_by_role("link", name="Add a note").click()
    page.get_by_label("What was said or done").fill("Will pay on Friday")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".timeline li").first).to_contain_text("Call from the customer: Will pay on Friday")


def test_a_sheet_of_reads_is_keyed_from_the_number_pad(pend_oreille, set_today, page_as, axe):
    set_today("2026-06-30")
    for _ in range(3):
        make.service("11", last_read=5000)
    page = page_as("clerk")
    page.goto("/accounts/key-reads/")
    axe(page)
    expect(page.locator("tbody input[type=text]").first).to_be_focused()
    page.keyboard.type("5900\n\n4100\n\n")
    expect(page.get_by_text("Saved 2 reads.")).to_be_visible()
    expect(page.get_by_text("is below the one before it")).to_be_visible()
    assert sorted(Read.objects.values_list("value", flat=True)) == [4100, 5900]
