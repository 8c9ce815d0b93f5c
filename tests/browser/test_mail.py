from datetime import date

from playwright.sync_api import expect

from accounts.mail.letters import send_letter
from accounts.models.documents import Channel, Document, Status
from tests import make


def test_a_clerk_puts_an_unconfirmed_email_on_paper_and_prints_it(pend_oreille, page_as, axe):
    account = make.account(name="Ada Sample", email="ada@example.com")
    notice = {"kind": "notice", "title": "Past due notice", "on": date(2026, 6, 1), "key": "notice:1"}
    send_letter(account, "documents/letter.html", {}, **notice, channel=Channel.EMAIL)
    Document.objects.update(status=Status.UNKNOWN, emailed_at=None, trouble="The mail server did not answer.")

    page = page_as("clerk")
    page.goto("/accounts/mail/")
    axe(page)
    page.get_by_role("link", name="Past due notice").click()
    page.get_by_role("link", name="Decide what to do").click()
    axe(page)
    page.get_by_label("Mail it on paper").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("main")).to_contain_text("Waiting to be printed")

    page.goto("/accounts/mail/")
    page.get_by_role("link", name="Make the print file").click()
    page.get_by_role("button", name="Make the print file").click()
    expect(page.get_by_role("row", name="Ada Sample")).to_contain_text("Printed")
    axe(page)
    url = page.get_by_role("link", name="Open the print file").get_attribute("href")
    assert page.request.get(url).body().startswith(b"%PDF")
