import pytest
from playwright.sync_api import expect

from billing.deposits import convert_deposit
from billing.models.moves import Application
from core.money import usd
from tests import make


@pytest.fixture
def today(pend_oreille, set_today):
    return set_today("2026-06-13")


def test_a_move_in(today, page_as, axe):
    former = make.service(on=make.account("4401", "Sam Seller"))
    page = page_as("csr")
    page.get_by_role("link", name="Start service").click()
    page.get_by_label("Service address").fill("4401 alder")
    page.get_by_role("button", name="Find").click()
    axe(page)
    page.get_by_role("link", name="4401 Alder St, Newport").click()

    page.get_by_label("Name", exact=True).fill("Robin Example")
    page.get_by_label("Its number").first.fill("536-90-439")
    page.get_by_label("The applicant", exact=True).select_option("owner")
    page.get_by_label("Proof of the right to occupy").fill("Deed")
    page.get_by_label("Read of meter").fill("500")
    page.get_by_label("Deposit", exact=True).fill("150")
    page.get_by_role("button", name="Start service").click()
    expect(page.get_by_text("That is not a Social Security")).to_be_visible()
    axe(page)
    page.get_by_label("Its number").first.fill("536-90-4399")
    page.get_by_role("button", name="Start service").click()

    expect(page.get_by_role("heading", name="Robin Example")).to_be_visible()
    expect(page.get_by_text("Service has started at 4401 Alder St")).to_be_visible()
    expect(page.get_by_text("•••-••-4399")).to_be_visible()
    expect(page.get_by_text("$150.00 unpaid")).to_be_visible()
    axe(page)
    assert Application.objects.get().account.services.get().installation.initial_read == 500
    assert former.account.bills.get().new_charges == usd("50.75")


def test_a_move_out_with_a_refund(today, page_as, axe):
    account = make.service().account
    convert_deposit(account, usd(120), make.day("2026-01-05"), today)
    page = page_as("csr")
    page.goto(account.get_absolute_url())
    page.get_by_label("Actions on this account").get_by_text("Service", exact=True).click()
    page.get_by_role("link", name="Stop service").click()
    page.get_by_label("Final read").fill("500")
    for label, text in {"Street": "9 Far Rd", "City": "Spokane", "State": "WA", "ZIP code": "99201"}.items():
        page.get_by_label(label).fill(text)
    axe(page)
    page.get_by_role("button", name="Stop service").click()

    expect(page.get_by_role("link", name="$50.75 of new charges")).to_be_visible()
    axe(page)
    page.get_by_role("link", name="$69.25").click()
    expect(page.get_by_text("9 Far Rd")).to_be_visible()
    assert make.faults() == []
