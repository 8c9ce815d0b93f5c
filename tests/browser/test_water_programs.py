from playwright.sync_api import expect

from billing.models.water_credits import LeakAdjustment
from core.money import usd
from tests import make
from tests.leaks import home, publish_rates
from tests.moving import balance


def test_a_csr_checks_a_leak_sees_the_arithmetic_and_posts_the_credit(klickitat, set_today, page_as, axe):
    publish_rates()
    service = home()
    make.bill_month("2026-06-30")
    set_today("2026-07-06")
    page = page_as("csr")
    page.goto(service.account.get_absolute_url())
    page.get_by_text("Manage", exact=True).click()
    page.get_by_role("link", name="Adjust for a leak").click()
    axe(page)
    page.get_by_role("link", name="Review a credit of $23.00").click()
    expect(page.get_by_role("row", name="Billed at the usual rates")).to_contain_text("12,000 gallons")

    page.get_by_label("This is a single-family home").check()
    for condition in page.locator("input[name=conditions]").all():
        condition.check()
    page.get_by_label("A leaking toilet").check()
    page.get_by_label("Source of the leak").fill("A split pipe")
    page.get_by_label("Repaired on").fill("2026-07-02")
    page.get_by_label("Who confirmed it").fill("Water crew")
    page.get_by_role("button", name="Credit $23.00").click()
    expect(page.get_by_text("The policy gives no adjustment for this")).to_be_visible()
    assert not LeakAdjustment.objects.exists()
    axe(page)

    page.get_by_label("A leaking toilet").uncheck()
    page.get_by_role("button", name="Credit $23.00").click()
    expect(page.get_by_text("The credit of $23.00 is posted")).to_be_visible()
    axe(page)
    assert balance(service.account) == usd("87.00")
