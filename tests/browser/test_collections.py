from playwright.sync_api import expect

from tests import make
from tests.collecting import daily, owing


def test_from_notice_to_arrangement_default_shut_off_payment_and_reconnection(iliad, set_today, page_as, axe):
    account = owing(on=make.account("5001", "Robin Example"), metered=False).account
    daily(set_today("2026-07-16"))
    page = page_as("csr")

    def from_menu(action):
        page.goto(account.get_absolute_url())
        page.locator("main summary", has_text="Collections").click()
        page.get_by_role("link", name=action).click()

    def complete():
        page.get_by_role("link", name="Complete").click()
        page.get_by_role("button", name="Complete").click()

    page.goto("/collections/board/")
    axe(page)
    page.get_by_role("link", name="5001 Robin Example").click()
    expect(page.get_by_text("may be disconnected from July 29, 2026")).to_be_visible()
    from_menu("Make a payment arrangement")
    page.get_by_label("Monthly installments").fill("2")
    page.get_by_label("First installment due").fill("2026-08-03")
    page.get_by_role("button", name="Agree the arrangement").click()
    expect(page.get_by_text("Being kept")).to_be_visible()
    axe(page)

    daily(set_today("2026-08-04"))
    page.goto("/collections/shutoffs/")
    expect(page.get_by_text("Heat alerts have not been checked on August 4")).to_be_visible()
    page.get_by_role("link", name="Confirm today's alerts").click()
    page.get_by_label("I have looked").check()
    page.get_by_role("button", name="Confirm").click()
    axe(page)
    page.get_by_role("link", name="Order it").click()
    axe(page)
    page.get_by_role("button", name="Order the disconnection").click()
    complete()

    from_menu("Order a reconnection")
    page.get_by_role("button", name="Order the reconnection").click()
    expect(page.locator("main form")).to_contain_text("$200.00 is past due")
    page.goto(account.get_absolute_url())
    page.get_by_role("link", name="Take a payment").click()
    page.locator("input[name=amount]").fill("204")
    page.get_by_role("button", name="Take the payment").click()
    from_menu("Order a reconnection")
    page.get_by_role("button", name="Order the reconnection").click()
    complete()

    page.goto(account.get_absolute_url())
    expect(page.get_by_text("Reconnection visit charge")).to_be_visible()
    expect(page.get_by_role("link", name="Evidence of the disconnection")).to_be_visible()
    axe(page)
    assert account.services.get().disconnections.get().on_date
