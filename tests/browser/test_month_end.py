from playwright.sync_api import expect

from tests import make
from tests.paper import text_of


def button(page, name):
    return page.get_by_role("button", name=name)


def link(page, name):
    return page.get_by_role("main").get_by_role("link", name=name)


def test_from_login_through_upload_review_and_posting_to_the_pdf(pend_oreille, set_today, page_as, axe, tmp_path):
    set_today("2026-06-30")
    good = make.service(on=make.account("7001", "Ada Sample"))
    misread = make.service(on=make.account("7002", "Bo Sample"), last_read=5000)
    meters = [service.installations.get().meter.number for service in (good, misread)]
    reads = tmp_path / "june.csv"
    reads.write_text(f"Meter,Date,Read\n{meters[0]},6/29/2026,1150\n{meters[1]},6/29/2026,600\n")
    page = page_as("clerk")

    page.goto("/billing/runs/start/")
    link(page, "Upload reads").click()
    page.locator("input[type=file]").set_input_files(reads)
    button(page, "Upload and check").click()
    button(page, "Import").click()
    expect(page.get_by_text("2 new rows are in")).to_be_visible()

    page.goto("/billing/runs/")
    link(page, "Draft this month's bills").click()
    expect(page.get_by_text("2 of 2")).to_be_visible()
    button(page, "Draft the bills").click()
    expect(page.get_by_text("below its last actual read")).to_be_visible()
    axe(page)

    link(page, "7002").click()
    axe(page)
    link(page, "Correct the read").click()
    page.get_by_label("Read", exact=True).fill("6000")
    button(page, "Save and recalculate").click()
    expect(page.get_by_text("Recalculated: $101.50, ready to post.")).to_be_visible()

    link(page, "Billing for June 2026").click()
    link(page, "Post 2 bills").click()
    button(page, "Post 2 bills").click()
    expect(link(page, "2 wait to be printed")).to_be_visible()

    link(page, "7001").click()
    expect(page.get_by_text("$111.40 due by July 20, 2026")).to_be_visible()
    axe(page)
    printed = text_of(page.request.get(link(page, "Open the PDF").get_attribute("href")).body())
    assert all(text in printed for text in ("Ada Sample", "1,150", "$0.066", "$111.40"))


def test_cancel_and_rebill(pend_oreille, set_today, page_as, axe):
    service = make.service()
    wrong = make.read(service, "2026-06-29", 2000)
    bill = make.bill_month("2026-06-30")[service.account_id]
    wrong.void = True
    wrong.save()
    make.read(service, "2026-06-29", 1000)
    set_today("2026-07-06")
    page = page_as("clerk")

    page.goto(bill.get_absolute_url())
    link(page, "Cancel and rebill").click()
    page.get_by_label("What went wrong").fill("The meter was misread.")
    button(page, "Show the difference").click()
    expect(page.get_by_text("The difference is -$66.00")).to_be_visible()
    assert service.account.bills.count() == 1
    axe(page)
    button(page, "Post the correction").click()

    expect(page.get_by_text("$101.50 due by July 26, 2026")).to_be_visible()
    assert sorted(service.account.documents.values_list("kind", flat=True)) == ["bill", "correction"]
    assert make.faults() == []
