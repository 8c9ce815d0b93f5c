from base64 import b32decode

from django_otp.oath import totp
from playwright.sync_api import expect

PASSWORD = "osprey on the weir"


def test_a_new_clerk_chooses_a_password_and_sets_up_two_factor_login(pend_oreille, page_as, new_page, axe, settings):
    settings.TWO_FACTOR_ROLES = ["clerk"]
    manager = page_as("manager")
    manager.get_by_role("link", name="Staff").click()
    axe(manager)
    manager.get_by_role("link", name="Add a login").click()
    manager.get_by_label("Username").fill("newclerk")
    manager.get_by_label("Role").select_option("Billing clerk")
    manager.get_by_role("button", name="Add").click()

    page = new_page()
    page.goto(manager.get_by_label("Link").input_value())
    axe(page)
    page.get_by_label("New password", exact=True).fill(PASSWORD)
    page.get_by_label("confirmation").fill(PASSWORD)
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Username").fill("newclerk")
    axe(page)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()

    secret = b32decode(page.locator("#secret").inner_text().replace(" ", ""))
    axe(page)
    page.get_by_label("Six-digit code").fill(f"{totp(secret):06}")
    page.get_by_role("button", name="Turn on").click()
    expect(page.get_by_text("Two-factor login is on.")).to_be_visible()

    page.get_by_role("button", name="Log out").click()
    page.go_back()
    expect(page.get_by_role("button", name="Log in")).to_be_visible()
