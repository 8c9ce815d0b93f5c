"""A cashier's day: the counter, the mail, and the count."""

from playwright.sync_api import expect

from billing.balances import standing
from billing.scanline import scanline
from core.money import usd
from tests import make


def test_a_drawers_day(pend_oreille, page_as, axe, set_today):
    today = set_today("2026-07-08")
    walk_in, by_mail = make.account("2001"), make.account("2002", "Lee Sample")
    for account in (walk_in, by_mail):
        make.charge(account, "2026-06-30", "84.20", due="2026-07-20")
    page = page_as("csr")

    page.goto("/billing/drawers/")
    page.get_by_role("link", name="Open my drawer").click()
    page.get_by_label("Starting cash").fill("150")
    page.get_by_role("button", name="Open it").click()
    page.wait_for_url("/billing/drawers/*/")
    drawer = page.url

    page.goto(walk_in.get_absolute_url())
    page.get_by_role("link", name="Take a payment").click()
    page.get_by_label("Amount received").fill("84.20")
    page.get_by_label("Paid by").select_option("cash")
    page.get_by_label("Cash handed over").fill("100")
    axe(page)
    page.get_by_role("button", name="Take the payment").dblclick()
    expect(page.get_by_role("status").first).to_contain_text("Give $15.80 in change")

    page.goto("/billing/batches/new/")
    page.get_by_label("Control total").fill("84.20")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Scanline or account number")).to_be_focused()
    page.keyboard.type(scanline(by_mail.pk, usd("84.20")) + "\n")
    expect(page.get_by_role("cell", name="2002 Lee Sample")).to_be_visible()
    axe(page)
    page.get_by_role("button", name="Post the batch").click()
    expect(page.get_by_role("status")).to_contain_text("Posted $84.20")

    page.goto(drawer)
    page.get_by_role("link", name="Count and close").click()
    page.get_by_label("Cash", exact=True).fill("233.20")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Cash is $1.00 short.")).to_be_visible()
    page.get_by_label("Note").fill("Counted twice.")
    page.get_by_role("button", name="Close the drawer").click()
    expect(page.get_by_role("status")).to_contain_text("The drawer is closed. $1.00 short.")
    axe(page)

    assert [standing(account, today).balance for account in (walk_in, by_mail)] == [usd(0), usd(0)]
    assert make.faults() == []
