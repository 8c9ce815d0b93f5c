from decimal import Decimal

import pytest

from accounts.availability import TermsNotMet, admit, question_terms, unmet_terms
from accounts.contracts import BadContract, flag_ended_contracts, save_contract
from accounts.customers import change_customer
from accounts.models.contracts import Contract
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.service_terms import change_schedule, priced_by
from rates.models.schedules import Schedule
from rates.models.utility import WaterSystem
from tests import make

TODAY = make.day("2026-06-30")


@pytest.fixture(autouse=True)
def _pack(request):
    request.getfixturevalue("iliad" if "iliad" in request.fixturenames else "pend_oreille")


def schedule(code):
    return Schedule.objects.get(code=code)


def open_work():
    return sorted(WorkItem.objects.filter(done_at=None).values_list("title", flat=True))


def contract(service, **terms):
    return Contract(service=service, **{"start_date": make.day("2026-01-01"), **terms})


def test_a_secondary_meter_needs_a_primary_at_the_same_premises_in_the_same_name():
    home = make.service("11")
    elsewhere = make.account(customer=home.account.customer)
    assert unmet_terms(make.service("14", home.account, premises=home.premises), TODAY) == []
    assert unmet_terms(make.service("14", elsewhere, premises=home.premises), TODAY) == []
    for shop in (make.service("14", elsewhere), make.service("14", premises=home.premises)):
        with pytest.raises(TermsNotMet, match="needs a primary residential meter"):
            admit(shop, TODAY)


def test_a_service_is_not_its_own_primary():
    with pytest.raises(TermsNotMet, match="needs a primary"):
        change_schedule(make.service("11"), schedule("14"), "Asked", TODAY)


def test_tribal_rates_wait_for_the_exemption():
    service = make.service("11")
    with pytest.raises(TermsNotMet, match="tribal tax exemption"):
        change_schedule(service, schedule("31"), "Asked", TODAY)
    change_customer(service.account.customer, {"tribal_exemption_date": TODAY}, TODAY)
    change_schedule(service, schedule("31"), "Exemption filed", TODAY)
    assert Service.objects.get().schedule.code == "31"


def test_a_closed_schedule_takes_no_new_light_but_keeps_its_own():
    light = make.service("L-100HPS")
    admit(light, TODAY, new_installation=False)
    with pytest.raises(TermsNotMet, match="closed to new installations"):
        admit(light, TODAY)
    with pytest.raises(TermsNotMet, match="closed to new installations"):
        change_schedule(make.service("L-70LED"), light.schedule, "Asked", TODAY)


@pytest.mark.parametrize(
    ("code", "why"),
    [("12", "does not allow opting out"), ("19", "unmetered"), ("W-MF-RES", "another kind"), ("27", "contract")],
)
def test_a_change_of_schedule_is_refused(code, why):
    service = make.service("11", opted_out=True)
    with pytest.raises(TermsNotMet, match=why):
        change_schedule(service, schedule(code), "Asked", TODAY)
    assert Service.objects.get().schedule.code == "11"


def test_a_water_schedule_serves_only_its_own_systems(iliad):
    service = make.service("1A", meter_size="5/8")
    service.premises.water_system = WaterSystem.objects.get(code="marbello")
    service.premises.save()
    admit(service, TODAY)
    with pytest.raises(TermsNotMet, match="not offered in the Marbello water system"):
        change_schedule(service, schedule("1B"), "Asked", TODAY)


def test_a_new_service_is_let_in_ahead_of_its_contract():
    service = make.service("LI")
    admit(service, TODAY)
    assert open_work() == ["Record the contract", "Record the cost-reimbursement agreement"]
    save_contract(terms := contract(service, reimbursement_date=TODAY), TODAY)
    assert open_work() == ["Record the contract"]
    terms.approved_date = TODAY
    save_contract(terms, TODAY)
    assert open_work() == []


def test_imported_services_raise_work_in_a_fixed_number_of_queries(django_assert_max_num_queries):
    for code in ("11", "14", "31", "27", "L-100HPS") * 4:
        make.service(code)
    with django_assert_max_num_queries(9):
        assert question_terms(Service.objects.all(), TODAY) == 12
    question_terms(Service.objects.all(), TODAY)
    assert len(open_work()) == 12


@pytest.mark.parametrize(
    ("terms", "why"),
    [
        ({"end_date": make.day("2025-12-31")}, "end before it begins"),
        ({"approved_date": make.day("2026-07-01")}, "in the future"),
        ({"monthly_minimum": Decimal(-1)}, "negative"),
        ({"contract_kw": Decimal(900), "restricted_kw": Decimal(800)}, "below the contract demand"),
        ({"start_date": make.day("2025-12-31")}, "overlaps"),
    ],
)
def test_a_bad_contract_is_refused(terms, why):
    service = make.service("27")
    save_contract(contract(service, start_date=make.day("2020-01-01"), end_date=make.day("2025-12-31")), TODAY)
    with pytest.raises(BadContract, match=why):
        save_contract(contract(service, **terms), TODAY)


def test_a_contract_that_ends_is_flagged_once():
    save_contract(contract(make.service("27"), end_date=TODAY, approved_date=TODAY), TODAY)
    after = make.day("2026-07-01")
    assert [flag_ended_contracts(day, after) for day in (TODAY, after, after)] == [0, 1, 0]


def test_a_schedule_names_what_it_prices_by():
    assert {code: priced_by(schedule(code)) for code in ("11", "16", "L-70LED", "W-MF-MULTI")} == {
        "11": [],
        "16": ["kva"],
        "L-70LED": ["fixtures"],
        "W-MF-MULTI": ["meter_size"],
    }
