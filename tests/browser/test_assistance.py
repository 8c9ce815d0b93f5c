from playwright.sync_api import expect

from collections_app.heat.recording import confirm_day
from collections_app.models.notices import Notice
from collections_app.shutoff.ordering import order_shutoffs
from core import clock
from core.money import usd
from tests import make
from tests.households import gift


def test_from_certification_to_a_grant_that_cancels_a_shutoff_and_a_discount(pend_oreille, set_today, page_as, axe):
    gift(1000)
    service = make.service()
    for on, value in [("2026-06-30", 2000), ("2026-07-31", 4000)]:
        make.read(service, on, value)
        make.bill_month(on)
    today = set_today("2026-08-17")
    confirm_day(today)
    [order] = order_shutoffs([service], today, clock.now())
    page = page_as("csr")

    page.goto(f"/assistance/accounts/{service.account_id}/certify/")
    page.get_by_label("People in the household").fill("2")
    page.get_by_label("Household income").fill("31,000")
    page.get_by_label("date of birth").fill("1955-02-01")
    page.get_by_label("I have the signed application").check()
    page.get_by_label("Documents").set_input_files(
        {"name": "w2.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-"}
    )
    axe(page)
    page.get_by_role("button", name="See what they qualify for").click()

    expect(page.get_by_text("The grant is $250.00 and the co-pay $85.00.")).to_be_visible()
    axe(page)
    page.get_by_role("button", name="Approve the grant").click()
    page.get_by_role("button", name="Start the discount").click()
    expect(page.get_by_text("discount starts today")).to_be_visible()
    order.refresh_from_db()
    assert order.status == "withdrawn"

    page.goto(f"/billing/accounts/{service.account_id}/pay/")
    page.get_by_label("Amount received").fill("85.00")
    page.get_by_label("Paid by").select_option("cash")
    page.get_by_role("button", name="Take the payment").click()
    expect(page.get_by_role("status")).to_contain_text("$85.00")
    assert Notice.objects.get().ending

    make.read(service, "2026-08-28", 5000)
    bill = make.bill_month(set_today("2026-08-31"))[service.account_id]
    page.goto(bill.get_absolute_url())
    expect(page.get_by_text("Low-income senior discount")).to_be_visible()
    assert bill.amount_due == usd("91.50")
