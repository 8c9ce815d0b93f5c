from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.models.documents import Document, Status
from assistance.certification import certify
from assistance.models.certifications import Certification
from collections_app.arrears import accounts_behind
from collections_app.models.debts import Lien
from collections_app.models.protections import Dispute
from collections_app.protections.winter import Undertaking
from collections_app.stages import positions
from core.money import usd
from tests import make
from tests.collecting import agree, cut_off, daily, dispute, noticed_on_bill, noticed_twice, order_off, owing
from tests.make import day


@pytest.fixture
def submit(client_as):
    """Opens a form as the manager, sends it, and returns the page that follows."""
    client = client_as("manager")

    def send(name, *ids, **given):
        url = reverse(f"collections:{name}", args=ids)
        assert client.get(url).status_code == 200
        answer = client.post(url, {"once": uuid4(), **given}, follow=True)
        assert answer.redirect_chain, answer.context["form"].errors
        return answer.text

    return send


def test_the_board_gives_each_account_its_stage_and_next_step(iliad, staff, client_as, set_today):
    due, ordered, off, arranged, held = (owing() for _ in range(5))
    running, small = owing(due="2026-07-22"), owing("10")
    daily("2026-07-16", "2026-07-23")
    order_off(ordered, "2026-07-29"), cut_off(off, "2026-07-29"), dispute(held.account, 5, "2026-07-29")
    agree(arranged.account, 200, 2, "2026-08-15", "2026-07-29", staff("csr"))
    found = {each.account: (each.stage, str(each.date)) for each in positions(set_today("2026-07-29"))}
    assert [found[each.account] for each in (due, ordered, off, arranged, held, running, small)] == [
        ("due", "2026-07-29"),
        ("ordered", "2026-07-29"),
        ("off", "None"),
        ("arranged", "2026-08-15"),
        ("held", "None"),
        ("notice", "2026-08-05"),
        ("past-due", "None"),
    ]
    client = client_as("auditor")
    assert str(held.account) in client.get(reverse("collections:board"), {"stage": "held", "sort": "account"}).text
    listed = client.get(reverse("collections:shutoffs"), {"export": "csv"}).getvalue().decode()
    assert "May be disconnected." in listed
    assert "has not been settled" in listed


@pytest.mark.parametrize("name", ["board", "shutoffs"])
def test_the_lists_make_no_query_for_each_account(iliad, client_as, set_today, name):
    client, counts = client_as("csr"), []
    for _ in range(2):
        owing(), owing(), daily(set_today("2026-07-16"))
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse(f"collections:{name}"))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_account_that_owes_only_a_new_bill_is_not_aged(pend_oreille):
    behind, current = noticed_on_bill(), make.service("L-70LED", billed_through="2026-06-30")
    make.bill_month("2026-07-31")
    assert list(accounts_behind(day("2026-08-20"))) == [behind.account]
    assert set(accounts_behind(day("2026-08-21"))) == {behind.account, current.account}


def test_notices_and_holds(pend_oreille, submit, set_today):
    set_today("2026-08-03")
    service = owing(schedule="11")
    pk = service.account_id
    assert "from August 18, 2026" in submit("serve-notice", pk)
    first = service.account.notices.get()
    assert "Hung on the door" in submit("door-hanger", first.pk)
    assert "Marked undelivered" in submit("notice-undelivered", first.pk)
    assert "Sent in error" in submit("cancel-notice", first.pk, reason="Sent in error")
    cause = {"cause": "access", "reason": "The gate is locked.", "remedy": "Give us a key."}
    assert "The gate is locked." in submit("serve-other-notice", pk, service=service.pk, **cause)
    assert "through August 10, 2026" in submit("medical-hold", pk, kind="emergency", source="The customer")


def test_a_dispute(pend_oreille, submit, set_today):
    set_today("2026-08-03")
    account = noticed_on_bill().account
    assert "August 14, 2026" in submit(
        "raise-dispute", account.pk, notice=account.notices.get().pk, amount=20, complaint="High"
    )
    pk = Dispute.objects.get().pk
    submit("conference", pk, held="2026-08-03", note="No agreement.")
    submit("hearing", pk, received="2026-08-03", hearing="2026-08-03")
    assert "The written decision" in submit("decide", pk, outcome="upheld", credit="20", decision="We misread it.")


def test_winter(pend_oreille, submit, set_today):
    today, account = set_today("2026-11-23"), owing("360", "11").account
    assert "certify it first" in submit("winter", account.pk, heats="on")
    submit("deny-winter", account.pk, ground="heat")
    facts = {"applicant": account.customer, "household_size": 3, "income": usd(24_000)}
    certify(Certification(key="c", account=account, date=today, **facts), [], today)
    assert "$170.00 a month" in submit("winter", account.pk, heats="on")
    plan = {
        "signed_by": "Example Agency",
        "undertakings": Undertaking.values,
        "arrears": 360,
        "first_date": "2026-12-20",
    }
    assert "$170.00, through March 15, 2027" in submit("winter", account.pk, **plan)


def test_heat(pend_oreille, submit, set_today):
    service = noticed_on_bill()
    cut_off(service, "2026-08-17")
    set_today("2026-08-18")
    assert "Heat Advisory for August 18" in submit(
        "enter-alert", event="Heat Advisory", first="2026-08-18", last="2026-08-18"
    )
    assert "Heat alert: reconnect today." in submit("heat-reconnect", service.account_id, monthly_income="1,500")


def test_a_closed_accounts_debt(pend_oreille, submit, set_today):
    account = make.account(closed_date=day("2026-06-01"))
    make.charge(account, "2026-06-01", 300, due="2026-06-21")
    set_today("2026-07-01")
    assert "July 31, 2026" in submit("warn", account.pk)
    Document.objects.update(status=Status.PRINTED)
    set_today("2026-07-31")
    assert "a fee of $75.00" in submit("refer", account.pk, agency="Example Recovery", fee=75)
    assert "$387.00" in submit("add-cost", account.pk, cost="collection-interest", amount=12, basis="The judgment")
    assert "Bankrupt" in submit("recall", account.referrals.get().pk, reason="Bankrupt")
    assert "$387.00: waiting" in submit("write-off", account.pk, reason="Bankrupt")


def test_a_lien(pend_oreille, submit, set_today):
    set_today("2026-08-03")
    service, next_door = owing(schedule="W-SUNVALE"), make.service("W-SUNVALE").premises
    submit("record-lien", service.account_id, service=service.pk, recording_number="2026-0001", recorded="2026-08-03")
    pk = Lien.objects.get().pk
    assert next_door.street in submit("lien-lot", pk, lot=next_door.pk)
    assert "Lien payoff statement" in submit("lien-payoff", pk, asked_by="Example Title")
    assert "Example Law" in submit("lien-foreclose", pk, counsel="Example Law")
    make.payment(service.account, "2026-08-03", 200)
    assert "Release of lien" in submit("lien-release", pk)


def test_a_new_notice_does_not_hide_an_older_one_from_the_desk(pend_oreille, client_as, set_today):
    service = noticed_on_bill()
    make.read(service, "2026-08-28", 3000)
    make.bill_month("2026-08-31")
    csr, older, newer = client_as("csr"), "from August 17, 2026. $101.50 cancels it", "from September 16, 2026"

    set_today("2026-09-01")
    page = csr.get(service.account.get_absolute_url()).text
    assert (older in page, newer in page) == (True, True)
    set_today("2026-09-16")
    page = csr.get(service.account.get_absolute_url()).text
    assert (older in page, newer in page) == (False, True)


def test_an_expired_notice_is_no_longer_shown_as_a_threat(iliad, client_as, set_today):
    account, csr = noticed_twice().account, client_as("csr")
    set_today("2026-08-12")
    assert "may be disconnected from July 29, 2026" in csr.get(account.get_absolute_url()).text
    set_today("2026-08-13")
    assert "may be disconnected from" not in csr.get(account.get_absolute_url()).text


def test_whoever_orders_a_disconnection_sees_a_notice_that_never_went_out(iliad, client_as, set_today):
    account = noticed_twice().account
    set_today("2026-07-29")
    page = client_as("csr").get(reverse("collections:order-shutoff", args=[account.pk])).text
    assert page.count("Waiting to be printed") == 2
