from decimal import Decimal

import pytest

from accounts.availability import TermsNotMet
from accounts.identity import Proof, record_identity
from accounts.meter_exchange import NewMeter
from accounts.models.customers import Account
from accounts.models.documents import Document
from accounts.models.orders import OrderKind
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from billing import former_accounts
from billing.application_terms import BadApplication, conditions
from billing.applications import Denial, Ground, chase_papers, deny_application, record_papers
from billing.deposits import require_deposit
from billing.fees import fees_charged
from billing.models.deposits import Deposit
from billing.models.moves import Application
from billing.moves import carry_on_everywhere
from core.money import usd
from rates.models.policy import PolicyValue
from rates.models.schedules import Schedule
from rates.samples import fill_sample_figures
from tests import make
from tests.make import day
from tests.moving import balance, crew_does, move_in, move_out, shown

SSN = Proof.read("ssn", "536-90-4399")
STARTED, WAITING = Application.Status.STARTED, Application.Status.WAITING


def waits_for(application, today="2026-06-13"):
    return " ".join(condition.text for condition in conditions(application, day(today)))


def fees(account):
    return [(fee.code, fee.amount) for fee in fees_charged().filter(account=account).order_by("id")]


def left_unpaid(name="Robin Example", amount=90):
    account = make.account(name=name, closed_date=day("2025-01-06"))
    make.charge(account, "2025-01-06", amount, due="2025-01-26")
    return account


def vacated(schedule="11", off="2026-06-01", **attributes):
    service = make.service(schedule, **attributes)
    move_out(service, "2026-06-01", 100, turn_off=False)
    Disconnection.objects.create(service=service, cause="request", off_date=day(off))
    return service


def test_a_newcomer_starts_on_the_read_that_closes_the_last_occupant(pend_oreille):
    former = make.service(electric_heat=True, opted_out=True)
    application = move_in(former, "2026-06-13", 500, proof=SSN)
    service = application.account.services.get()
    assert (application.status, application.papers_due_date, fees(application.account)) == (STARTED, None, [])
    assert (service.electric_heat, service.opted_out, service.premises.has_tenant) == (True, False, True)
    make.read(service, "2026-06-30", 800)
    opening = make.bill_month("2026-06-30")[service.account_id].services.get()
    closing = former.account.bills.get().services.get()
    assert [(each.period.days, each.usage) for each in (closing, opening)] == [(15, 500), (17, 300)]
    assert make.faults() == []


def test_without_a_read_a_crew_is_sent_and_service_starts_on_their_day(pend_oreille):
    former = make.service()
    application = move_in(former, "2026-06-13", today="2026-06-10")
    crew_does(application.account.orders.get(kind=OrderKind.READ), "2026-06-15", 500)
    former.refresh_from_db()
    assert application.account.services.get().start_date == former.end_date == day("2026-06-15")


def test_papers_are_due_five_business_days_after_moving_in(pend_oreille):
    application = move_in(make.service(), "2026-06-15", 500, occupancy_proof="")
    # Juneteenth is not counted.
    assert (application.status, application.papers_due_date) == (STARTED, day("2026-06-23"))
    assert [chase_papers(day(on)) for on in ("2026-06-23", "2026-06-24", "2026-06-25")] == [0, 1, 0]
    assert "identity and proof of the right to occupy" in WorkItem.objects.get().detail
    record_papers(application, {"occupancy_proof": "Lease"}, day("2026-06-25"), proof=SSN)
    assert (application.papers_due_date, bool(WorkItem.objects.get().done_at)) == (None, True)


def test_a_debt_under_another_name_is_found_by_its_ssn_and_must_be_arranged(pend_oreille, monkeypatch):
    old = left_unpaid("Robin Maiden")
    record_identity(old.customer, SSN)
    application = move_in(make.service(), "2026-06-13", 500, proof=SSN)
    assert waits_for(application) == f"The $90.00 on account {old.number} must be paid or arranged first."
    assert not application.account.services.exists()
    monkeypatch.setattr(former_accounts, "ARRANGED", [lambda account, today: account == old])
    carry_on_everywhere(day("2026-06-15"))
    assert application.account.services.get().start_date == day("2026-06-13")


def test_a_namesake_counts_until_ruled_out_by_staff_or_by_their_ssn(pend_oreille):
    unknown, another = left_unpaid("ROBIN EXAMPLE"), left_unpaid()
    record_identity(another.customer, Proof.read("ssn", "536-90-4398"))
    application = move_in(make.service(), "2026-06-13", 500, proof=SSN)
    assert [debt.account for debt in former_accounts.former_debts(application, day("2026-06-13"))] == [unknown]
    record_papers(application, {}, day("2026-06-13"), ruled_out=[unknown])
    assert application.status == STARTED


def test_a_former_occupants_debt_holds_nobody_up(pend_oreille):
    former = make.service()
    move_out(former, "2026-06-01", 900, turn_off=False)
    assert move_in(former, "2026-06-13", 905).status == STARTED


def test_service_that_is_off_needs_the_owner_and_draws_the_reconnection_fee(pend_oreille):
    application = move_in(vacated(), "2026-06-13")
    assert "owner" in waits_for(application)
    assert not application.account.orders.exists()
    record_papers(application, {"owner_approval": "Lee Landlord, by phone"}, day("2026-06-13"))
    order = application.account.orders.get()
    assert (order.kind, order.scheduled_date) == (OrderKind.CONNECT, day("2026-06-15"))
    crew_does(order, "2026-06-15")
    service = application.account.services.get()
    assert (service.start_date, service.installation.initial_read) == (day("2026-06-15"), 100)
    assert (fees(application.account), service.disconnections.count()) == ([("reconnection", usd(275))], 0)


def test_eighteen_months_off_needs_the_states_inspection(pend_oreille):
    application = move_in(vacated(off="2024-12-13"), "2026-06-13", occupancy="owner")
    assert "state's inspection" in waits_for(application)
    record_papers(application, {"inspection": "EP-77"}, day("2026-06-13"))
    assert application.account.orders.get().inspection == "EP-77"


def test_community_water_is_in_the_owners_name_and_an_idle_lot_stays_off(pend_oreille):
    lot = vacated("W-RIVERBEND")
    with pytest.raises(BadApplication, match="owner's name"):
        move_in(lot, "2026-06-01")
    assert Account.objects.count() == 1
    service = move_in(lot, "2026-06-01", occupancy="owner", leave_off=True).account.services.get()
    assert (service.premises.owner, service.disconnections.get().on_date) == (service.account.customer, None)
    assert not WorkItem.objects.filter(done_at=None).exists()


@pytest.mark.parametrize("use", ["master-metered", "commercial"])
def test_some_uses_of_water_are_billed_to_the_owner(klickitat, use):
    fill_sample_figures(day("2026-06-01"))
    former = make.service("W", meter_size="3/4")
    with pytest.raises(BadApplication, match="billed to the owner"):
        move_in(former, "2026-06-13", 500, use=use, proof=SSN)
    application = move_in(former, "2026-06-13", 500, use=use, proof=SSN, occupancy="landlord")
    assert fees(application.account) == [("account-setup", usd(20))]


def test_a_schedules_terms_are_checked_before_anything_is_kept(pend_oreille):
    with pytest.raises(TermsNotMet, match="tribal"):
        move_in(make.service(), "2026-06-20", today="2026-06-13", request={"schedule": Schedule.objects.get(code="31")})
    assert (Account.objects.count(), Application.objects.count()) == (1, 0)


def test_one_service_goes_to_one_applicant(pend_oreille):
    former = make.service()
    move_in(former, "2026-06-20", today="2026-06-13")
    with pytest.raises(BadApplication, match="has applied"):
        move_in(former, "2026-06-13", 500, who="Second Comer")


def test_a_business_waits_for_its_deposit_or_a_waiver(pend_oreille):
    request = {"expected_usage": ["2000"]}
    short, waived = (
        move_in(make.service("15"), "2026-06-13", 500, request=request, filing={"deposit": usd(10)}, who=name)
        for name in ("Bakery", "Chain")
    )
    assert "needs a deposit of at least" in waits_for(short)
    require_deposit(short.account, usd(1000), day("2026-06-13"), reason=Deposit.Reason.NEW_ACCOUNT)
    record_papers(waived, {"deposit_waiver": "Two stores in good standing"}, day("2026-06-13"))
    carry_on_everywhere(day("2026-06-13"))
    assert Application.objects.filter(status=STARTED).count() == 2


@pytest.mark.parametrize(
    ("code", "kw", "fee"), [("27", 2500, 5000), ("LI", 2000, 10_000), ("LI", 9999, 10_000), ("LI", 10_000, 25_000)]
)
def test_an_industrial_application_comes_with_its_fee(pend_oreille, code, kw, fee):
    request = {"expected_usage": ["500000"], "expected_kw": Decimal(kw)}
    application = move_in(make.service(code), "2026-06-13", request=request, deposit_waiver="Please")
    assert balance(application.account) == usd(fee)
    for words in ("application fee is unpaid", "Board", "needs a deposit"):
        assert words in waits_for(application)


def test_a_new_service_waits_for_its_inspection_and_its_meter(pend_oreille):
    neighbor = make.service()
    application = move_in(neighbor, "2026-06-15", today="2026-06-10", request={"former": None})
    assert "new electric service" in waits_for(application)
    record_papers(application, {"inspection": "EP-1"}, day("2026-06-10"))
    crew_does(application.account.orders.get(), "2026-06-16", new_meter=NewMeter("FRESH", shown(0), dials=5))
    installed = application.account.services.get().installation
    assert (installed.meter.number, installed.installed_date, installed.initial_read) == ("FRESH", day("2026-06-16"), 0)


class TestUnderATariff:
    @pytest.fixture
    def former(self, iliad):
        PolicyValue.objects.filter(key="survey_at_application").delete()
        return make.service("1A", meter_size="5/8")

    def test_the_set_up_charge_is_on_the_first_bill_and_own_debt_is_no_bar(self, former):
        left_unpaid()
        service = move_in(former, "2026-06-13", 500).account.services.get()
        make.read(service, "2026-06-30", 800)
        assert make.bill_month("2026-06-30")[service.account_id].other_activity == usd(25)

    def test_a_crew_sent_for_the_base_read_is_charged_for(self, former):
        account = move_in(former, "2026-06-15").account
        crew_does(account.orders.get(), "2026-06-15", 500)
        assert fees(account) == [("service-visit", usd(30)), ("account-setup", usd(25))]

    def test_a_vacant_place_and_a_new_meter_pay_no_set_up_charge(self, former):
        meter = {"number": "FRESH", "registers": {"value": "0"}, "multiplier": "1"}
        new = {"former": None, "meter": meter, "attributes": {"meter_size": "5/8"}}
        for application in (
            move_in(former, "2026-06-13", 500, occupancy="vacant"),
            move_in(former, "2026-06-13", request=new),
        ):
            assert (application.status, fees(application.account)) == (STARTED, [])

    def test_nobody_is_denied_for_their_own_debt_nor_for_anothers_without_evidence(self, former):
        left_unpaid()
        move_out(former, "2026-06-01", 900, turn_off=False)
        application, today = move_in(former, "2026-06-13", 905, signed=False), day("2026-06-13")
        assert waits_for(application) == "We need the signed application."
        with pytest.raises(BadApplication, match="cannot be denied"):
            deny_application(application, Denial(Ground.OWN_DEBT, "You owe us."), today)
        with pytest.raises(BadApplication, match="without evidence"):
            deny_application(application, Denial(Ground.OCCUPANTS_DEBT, "They owe us."), today)
        deny_application(application, Denial(Ground.OCCUPANTS_DEBT, "They still live there.", "On the lease."), today)
        assert ("On the lease." in application.outcome, application.account.closed_date) == (True, today)
        assert "They still live there." in Document.objects.get(account=application.account).html
