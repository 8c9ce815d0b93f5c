from playwright.sync_api import expect

from accounts.models.meters import Read
from tests import make


def test_a_clerk_matches_previews_and_imports_reads(pend_oreille, page_as, axe, set_today, tmp_path):
    set_today("2026-06-30")
    first, second = (make.service("11", last_read=1000).installation.meter for _ in range(2))
    path = tmp_path / "June route.csv"
    rows = f"{first};6/29/2026;1,500;Al\n{second};6/29/2026;900;Al\nE404;6/29/2026;5;Al\n"
    path.write_text(f"Route 4\n\nMeter #;Read Date;VAL;Reader\n{rows}", encoding="utf-16")

    page = page_as("clerk")
    page.goto("/imports/")
    axe(page)
    page.get_by_role("link", name="Reads", exact=True).click()
    axe(page)
    page.get_by_label("File", exact=True).set_input_files(path)
    page.get_by_role("button", name="Upload and check").click()

    page.get_by_label("VAL").select_option("read")
    axe(page)
    page.get_by_role("button", name="Check the file").click()

    expect(page.get_by_text("Line 6: meter “E404”: There is no such meter.")).to_be_visible()
    expect(page.get_by_text("900 is below 1,000")).to_be_visible()
    axe(page)
    assert not Read.objects.exists()
    page.get_by_role("button", name="Import the 2 good rows").click()

    expect(page.get_by_role("heading", name="2 new rows are in")).to_be_visible()
    assert sorted(Read.objects.values_list("value", flat=True)) == [900, 1500]
