from playwright.sync_api import expect

from billing.connections.queue import change_capacity
from billing.models.connections import Connection
from tests import make
from tests.connecting import MONDAY, sample_klickitat, system


def test_a_connection_goes_from_the_queue_to_service(klickitat, set_today, page_as, axe):
    sample_klickitat()
    change_capacity(system(), {"moratorium": "Resolution 1"}, set_today(MONDAY))
    page = page_as("manager")
    main = page.get_by_role("main")

    page.goto("/billing/connections/")
    page.get_by_role("link", name="Take an application").click()
    axe(page)
    page.get_by_label("Name", exact=True).fill("Lee Example")
    page.get_by_label("Proof of identity").select_option("license")
    page.get_by_label("Its number").fill("SAMPLE-1")
    parcel = page.get_by_role("group", name="The parcel")
    typed = {"Parcel number": "P-77", "Street": "7 Lupine Ln", "City": "Lyle", "State": "WA", "ZIP code": "98635"}
    for label, text in typed.items():
        parcel.get_by_label(label, exact=True).fill(text)
    parcel.get_by_label("Water system").select_option(label="Sample Hill")
    page.get_by_label("Meter size").fill("1")
    page.get_by_label("It serves").select_option("dwellings")
    page.get_by_role("button", name="Take the application").click()
    expect(main).to_contain_text("Enter 2 or more for several dwellings")
    page.get_by_label("Dwellings", exact=True).fill("6")
    page.get_by_role("button", name="Take the application").click()
    expect(main).to_contain_text("It is number 1 in the queue")
    expect(main).to_contain_text("$4,380.00")
    axe(page)
    connection_url = page.url

    page.get_by_role("link", name="System capacity").click()
    page.get_by_role("link", name="Sample Hill").click()
    axe(page)
    page.get_by_role("link", name="Offer connections").click()
    page.get_by_role("button", name="Make the offers").click()
    page.get_by_role("link", name="7 Lupine Ln").click()
    expect(main).to_contain_text("The invoice is due on July 16, 2026")

    page.get_by_role("link", name="Take the payment").click()
    expect(page.get_by_label("Amount received")).to_have_value("22380.00")
    page.get_by_label("Check number").fill("1042")
    page.get_by_role("button", name="Take the payment").click()

    page.goto(connection_url)
    page.get_by_role("link", name="Complete the order").click()
    page.get_by_label("Meter number").fill("K-1001")
    page.get_by_label("Its first read").fill("0")
    page.get_by_role("button", name="Complete").click()
    expect(main).to_contain_text("K-1001")
    assert (Connection.objects.get().service.meter_size, make.faults()) == ("1", [])
