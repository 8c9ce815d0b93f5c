from playwright.sync_api import expect


def test_logging_in_and_out(pend_oreille, page_as, axe):
    page = page_as("clerk")
    expect(page.get_by_role("main")).to_contain_text("Billing clerk")
    axe(page)

    page.get_by_role("button", name="Log out").click()
    page.goto("/me/")
    expect(page.get_by_role("button", name="Log in")).to_be_visible()
    axe(page)
