"""The pages for moves, orders and deposits, posted as a browser would."""

from uuid import uuid4

import pytest
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.orders import OrderStatus, ServiceOrder
from accounts.models.services import Disconnection
from billing.models.moves import Application
from core.money import usd
from rates.models.schedules import Schedule
from tests import make
from tests.make import day
from tests.moving import balance, move_in, move_out
from tests.paper import text_of


@pytest.fixture
def send(pend_oreille, set_today, client_as):
    """`send(url_name, *ids, **fields)` opens a page, posts it, and returns where that leads."""
    set_today("2026-06-10")
    client = client_as("csr")

    def post(name, /, *ids, query="", **fields):
        url = reverse(name, args=ids) + query
        assert client.get(url).status_code in (200, 302, 405)
        fields = {"key": uuid4(), **{field.replace("__", "-"): value for field, value in fields.items()}}
        return client.post(url, fields, follow=True)

    return post


def taking(service, read=""):
    start = f"start{service.pk}"
    return {f"{start}__wanted": "on", f"{start}__schedule": service.schedule_id, f"read{service.pk}__value": read}


def test_a_new_address_with_joint_holders_and_a_double_click(send):
    light = Schedule.objects.get(code="L-70LED")
    address = {"street": "1 New Ln", "city": "Ione", "state": "WA", "zip": "99139"}
    page = send("billing:start-service", schedule=light.pk, **address)
    premises = page.context["requests"][0].application.premises
    fields = {"key": uuid4(), "name": "Robin Example", "kind": "ssn", "start_date": "2026-06-10", "occupancy": "owner"}
    fields |= {"joint1__name": "Jo Example", "joint1__kind": "passport", "joint1__number": "X1234567"}
    fields |= {"joint2__kind": "ssn", "start__fixtures": "2"}
    for _ in range(2):
        send("billing:move-in", premises.pk, query=f"?schedule={light.pk}", **fields)
    account = Account.objects.get()
    assert [(holder.name, holder.identities.count()) for holder in account.holders] == [
        ("Robin Example", 0),
        ("Jo Example", 1),
    ]
    assert (account.services.get().fixtures, account.street) == (2, "1 New Ln")


def test_a_transfer_that_is_refused_stops_nothing(send):
    old, new = make.service(), make.service(on=make.account(name="Sam Seller"), last_read=7000)
    fields = {"date": "2026-06-10", f"stop{old.pk}__wanted": "on", f"read{old.pk}__value": "400"}
    fields |= {"start_date": "2026-06-10", "occupancy": "tenant"}
    page = send("billing:transfer-to", old.account_id, new.premises_id, **fields, **taking(new, "6000"))
    assert ("cannot show 6,000" in page.text, old.account.move_outs.count()) == (True, 0)
    page = send("billing:transfer-to", old.account_id, new.premises_id, **fields, **taking(new, "7100"))
    assert ("Service has started" in page.text, old.account.bills.count()) == (True, 1)


def test_a_waiting_application_says_why_and_can_be_denied_with_its_letter(send):
    make.charge(make.account(name="Robin Example", closed_date=day("2025-01-06")), "2025-01-06", 90)
    application = move_in(make.service(), "2026-06-10", 300)
    assert "must be paid or arranged first" in send("billing:application-papers", application.pk, kind="ssn").text
    report = {"bureau": "Sample Bureau", "phone": "800-555-0100", "address": "1 Main St", "date": "2026-06-10"}
    report = {f"report__{name}": value for name, value in report.items()}
    send("billing:application-deny", application.pk, ground="credit-report", reason="Unpaid debts.", **report)
    assert Application.objects.get().status == Application.Status.DENIED
    assert "Sample Bureau" in application.account.documents.get().html


def test_a_waiting_move_out_is_finished_with_its_read(send):
    service = make.service()
    move = move_out(service, "2026-06-10")
    assert "Balance to follow" in send("billing:move-out-reads", move.pk, **{f"read{service.pk}__value": "300"}).text


def test_an_exchange_is_ordered_printed_and_completed(send):
    service = make.service()
    send("accounts:order-work", service.pk, work="exchange", instructions="Glass is cracked")
    order = ServiceOrder.objects.get()
    sheet = text_of(b"".join(send("accounts:orders-print").streaming_content))
    assert all(words in sheet for words in ("Meter exchange", "Glass is cracked", service.installation.meter.number))
    assert ServiceOrder.objects.get().status == OrderStatus.PRINTED
    fields = {"date": "2026-06-10", "value": "300", "new__number": "FRESH", "new__multiplier": "1", "new__dials": "4"}
    assert "cannot show 12,345" in send("accounts:order-complete", order.pk, new__value="12345", **fields).text
    send("accounts:order-complete", order.pk, new__value="5", **fields)
    assert service.installation.initial_read == 5


def test_a_service_that_is_off_for_nonpayment_is_not_reconnected_from_here(send):
    service = make.service()
    Disconnection.objects.create(service=service, cause="nonpayment", off_date=day("2026-06-02"))
    assert "Select a valid choice" in send("accounts:order-work", service.pk, work="reconnect").text


def test_a_deposit_is_required_and_released(send):
    account = make.service().account
    assert "$90.00" in send("billing:require-deposit", account.pk, deposit="90", reason="payment-record").text
    send("billing:deposit-release", account.deposits.get().pk, reason="Entered by mistake")
    assert (account.entries.count(), balance(account)) == (2, usd(0))


def test_an_opt_out_is_signed_up_for(send):
    service = make.service()
    fields = {"signed_by": "Pat Sample", "signed_date": "2026-06-10", "scheduled_date": "2026-06-11", "amps": "200"}
    assert (
        "Field service fee, $100.00"
        in send("accounts:opt-out", service.pk, single_phase="on", access="on", **fields).text
    )
