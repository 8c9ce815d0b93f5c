import pytest

from accounts.models.documents import Document, Status
from accounts.models.services import Premises
from accounts.models.work import WorkItem
from billing.approvals import NeedsSecondPerson, decide
from billing.balances import standing
from collections_app.afterwards import agency, liens
from collections_app.afterwards.write_offs import BadWriteOff, ask_write_off, written_off
from collections_app.reports import agency_rows
from core.money import ZERO, usd
from core.reports import Asked
from tests import make
from tests.collecting import cut_off, daily, dispute, fresh, late_fees, noticed_on_bill, owing
from tests.make import day

LATER = day("2026-09-30")


@pytest.fixture
def closed(pend_oreille):
    account = make.account(closed_date=day("2026-06-01"))
    make.charge(account, "2026-06-01", 300, due="2026-06-21")
    return account


def test_a_debt_goes_to_an_agency_no_sooner_than_30_days_after_the_warning(closed):
    daily("2026-07-01", "2026-07-02")
    assert "July 31, 2026" in closed.documents.get().html
    with pytest.raises(agency.NotReferable, match="until July 31"):
        agency.refer(closed, "Example Recovery", usd(75), day("2026-07-30"))
    with pytest.raises(agency.NotReferable, match="not been printed"):
        agency.refer(closed, "Example Recovery", usd(75), day("2026-07-31"))
    Document.objects.update(status=Status.PRINTED)
    referral = agency.refer(closed, "Example Recovery", usd(75), day("2026-07-31"))
    agency.add_cost(closed, agency.Cost.LEGAL, usd(40), day("2026-08-03"), key="filing")
    assert [row[-4:] for row in agency_rows(Asked(LATER))] == [[usd(300), usd(75), usd(415), False]]
    daily("2026-08-25")
    assert late_fees(closed) == []
    make.payment(closed, "2026-09-01", 415)
    assert fresh(referral).outcome == "Paid."


def test_an_open_accounts_bills_and_a_disputed_debt_do_not_go(closed):
    with pytest.raises(agency.NotReferable, match="Only a closed"):
        agency.warn(owing(schedule="11").account, LATER)
    dispute(closed, 10, "2026-07-01")
    with pytest.raises(agency.NotReferable, match="dispute"):
        agency.warn(closed, LATER)


def test_service_is_not_withheld_for_the_costs_of_collection(iliad):
    account = owing("10").account
    agency.add_cost(account, agency.Cost.LEGAL, usd(500), day("2026-07-01"), key="suit")
    daily("2026-07-16")
    assert not account.notices.exists()


def test_a_write_off_takes_two_people_and_a_later_payment_recovers_it(closed, staff):
    with pytest.raises(BadWriteOff):
        ask_write_off(owing(schedule="11").account, "Gone", LATER, by=staff("csr"))
    asked = ask_write_off(closed, "No forwarding address", day("2026-07-01"), by=staff("manager"))
    with pytest.raises(NeedsSecondPerson):
        decide(asked.approval, day("2026-07-01"), approve=True, by=staff("manager"))
    decide(asked.approval, day("2026-07-01"), approve=True, by=staff("general-manager"))
    assert (standing(closed, LATER).balance, written_off(standing(closed, LATER))) == (ZERO, usd(300))
    make.payment(closed, "2026-08-01", 100)
    assert (standing(closed, LATER).balance, written_off(standing(closed, LATER))) == (ZERO, usd(200))
    make.payment(closed, "2026-09-01", 210)
    assert (standing(closed, LATER).balance, written_off(standing(closed, LATER))) == (usd(-10), ZERO)
    assert make.faults() == []


@pytest.mark.parametrize(("schedule", "billed"), [("W-SUNVALE", True), ("W-MF-RES", False), ("11", False)])
def test_only_community_water_is_billed_while_off(pend_oreille, schedule, billed):
    service = noticed_on_bill(schedule=schedule)
    cut_off(service, "2026-08-17")
    make.read(service, "2026-08-17", 2100)
    make.bill_month("2026-08-31")
    assert (service.account_id in make.bill_month("2026-09-30")) == billed


def test_a_lien_secures_the_water_and_stays_with_the_land(pend_oreille, client_as, set_today):
    today = set_today("2026-07-27")
    water = make.service("W-SUNVALE")
    power = make.service(on=water.account, premises=water.premises)
    make.read(water, "2026-06-29", 1000), make.read(power, "2026-06-29", 1000)
    bill = make.bill_month("2026-06-30")[water.account_id]
    with pytest.raises(liens.BadLien, match="not a lien"):
        liens.record_lien(power, "2026-0001", today, today)
    lien = liens.record_lien(water, "2026-0001", today, today)
    assert lien.amount == bill.new_charges - usd("101.50")

    new_lot = Premises.objects.create(street="2 Split Ln", city="Newport", state="WA", zip="99156")
    liens.extend_to_lot(lien, new_lot)
    buyer = make.service("W-SUNVALE", premises=new_lot).account
    assert "Lien 2026-0001 stands on this land" in client_as("csr").get(buyer.get_absolute_url()).text
    assert "2 Split Ln" in liens.payoff_statement(lien, "Example Title", today, key="payoff").html
    liens.refer_for_foreclosure(lien, "Example Law", today)
    with pytest.raises(liens.BadLien, match="still owed"):
        liens.release_lien(lien, today)
    make.payment(water.account, today, bill.new_charges)
    assert WorkItem.objects.filter(title__endswith="release it").exists()
    assert "releases it as of July 27, 2026" in liens.release_lien(lien, today).html
