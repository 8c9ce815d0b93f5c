from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models.customers import Account, Customer
from accounts.models.meters import Installation, Meter
from accounts.models.services import Premises, Service
from accounts.models.work import WorkItem
from billing.balances import standing
from billing.models.deposits import Deposit
from billing.models.ledger import EntryKind, LedgerEntry
from core.imports import loading
from core.imports.loading import BadRows, import_rows
from core.money import usd
from core.routines import PROOFS
from tests.files import counts, load, problems, totals, warnings

pytestmark = pytest.mark.usefixtures("pend_oreille")

TODAY = date(2026, 6, 30)
HOME = {
    **{"account": "0101", "name": "Ada Sample", "street": "3 Larch St", "city": "Ione", "state": "wa", "zip": "99139"},
    **{"schedule": "11", "since": "2019-04-01", "billed_through": "2026-05-29"},
    **{"meter": "E1", "dials": "5", "last_read": "41200"},
}
LIGHT = {**HOME, "schedule": "l-70led", "meter": "", "dials": "", "last_read": ""}
WATER = {**HOME, "schedule": "W-RIVERBEND", "meter": "W1"}
NEIGHBOR = {**HOME, "account": "0102", "name": "Bo Sample", "meter": "E2"}


def accounts(*rows, **options):
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, *([row.get(name, "") for name in names] for row in rows)]
    return load("accounts", "\n".join(map(",".join, lines)), **options)


def money(number="0101"):
    return standing(Account.objects.get(number=number), TODAY)


@pytest.fixture(params=[1, 1000], ids=["row by row", "in one batch"])
def any_batch(request, monkeypatch):
    monkeypatch.setattr(loading, "BATCH", request.param)


@pytest.mark.usefixtures("any_batch")
def test_rows_with_one_number_make_one_account_wherever_they_stand():
    water = {**WATER, "email": "ada@example.com", "since": "2018-01-02", "in_city": "yes", "balance": "80.25"}
    record = accounts(HOME, NEIGHBOR, water, {**LIGHT, "street": "Barn Rd", "fixtures": "2"})

    assert counts(record) == (4, 0, 0)
    account = Account.objects.get(number="0101")
    assert (account.address, account.opened_date) == ("3 Larch St, Ione, WA 99139", date(2018, 1, 2))
    assert (account.customer.email, account.bill_by_email) == ("ada@example.com", True)
    electric, water, light = account.services.all()
    assert electric.premises == water.premises != light.premises
    assert (water.premises.in_city, water.premises.water_system) == (True, water.schedule.water_system)
    assert (light.premises.in_city, light.fixtures, light.installation) == (False, 2, None)
    assert (electric.installation.installed_date, electric.installation.initial_read) == (date(2026, 5, 29), 41200)
    assert list(LedgerEntry.objects.values_list("kind", flat=True)) == [EntryKind.OPENING_BALANCE]


def test_optional_columns():
    mail = {"mail_street": "PO Box 9", "mail_city": "Boston", "mail_state": "Massachusetts", "mail_zip": "021340001"}
    people = {"business": "yes", "joint_holder": "Cy Sample", "owner": "Di Sample", "tenant": "y"}
    meter = {"multiplier": "40", "last_kvarh": "7", "last_received": "9", "remote_switch": "yes", "opt_out": "yes"}
    assert not accounts({**HOME, **mail, **people, **meter, "billed_through": "", "Address 2": "Apt 4"}).refusal

    service = Service.objects.get()
    account, installed = service.account, service.installation
    assert service.premises.street == "3 Larch St Apt 4"
    assert account.address == "PO Box 9, Boston, MA 02134-0001"
    assert [(each.name, each.is_business) for each in account.holders] == [("Ada Sample", True), ("Cy Sample", False)]
    assert (service.premises.owner.name, service.premises.has_tenant, service.opted_out) == ("Di Sample", True, True)
    assert (installed.multiplier, installed.initial_kvarh, installed.initial_received) == (40, 7, 9)
    assert (installed.installed_date, service.converted_date) == (date(2019, 4, 1), None)
    assert installed.meter.remote_switch


@pytest.mark.usefixtures("any_batch")
def test_a_file_sent_again_adds_nothing_though_two_equal_lights_both_count():
    rows = ({**HOME, "balance": "50"}, LIGHT, LIGHT)
    assert counts(accounts(*rows)) == (3, 0, 0)
    assert counts(accounts(*rows)) == (0, 3, 0)
    assert (Service.objects.count(), money().balance) == (3, usd(50))


def test_what_staff_have_changed_since_is_kept():
    accounts({**HOME, "phone": "509-555-0100"})
    Customer.objects.update(phone="509-555-0199")
    record = accounts({**HOME, "phone": "509-555-0100"})
    assert counts(record) == (0, 1, 0)
    assert "keeps its own phone" in warnings(record)


@pytest.mark.usefixtures("any_batch")
@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ({**NEIGHBOR, "meter": "E1"}, "meter “E1”: This meter is already on account 0101"),
        ({**WATER, "name": "Bo Sample"}, "already has “Ada Sample”"),
        ({**WATER, "balance": "50"}, "one of its rows only"),
        ({**HOME, "last_read": "41300"}, "already has “41,200”"),
        ({**HOME, "multiplier": "40"}, "An earlier row has the same meter"),
        ({**HOME, "schedule": "15"}, "already on schedule 11"),
    ],
)
def test_a_row_that_contradicts_another_stops_the_file(second, cause):
    record = accounts({**HOME, "balance": "50"}, second)
    assert problems(record).startswith("line 3: ")
    assert cause in problems(record)
    assert not Account.objects.exists()
    assert not LedgerEntry.objects.exists()


def test_every_bad_row_is_listed():
    faults = [
        ({"schedule": "99"}, "no such rate schedule"),
        ({"zip": "2134"}, "stripped its leading zeros"),
        ({"meter": "1.23E+11"}, "scientific notation"),
        ({"meter": ""}, "needs a meter"),
        ({"last_read": ""}, "needs the read"),
        ({"last_read": "100000"}, "5 dials cannot show"),
        ({"multiplier": "0"}, "above zero"),
        ({"schedule": "L-70LED"}, "unmetered"),
        ({"billed_through": "2026-07-01"}, "in the future"),
        ({"billed_through": "2019-03-01"}, "before the move-in"),
        ({"email": "ada at example"}, "email address"),
        ({"state": "XX"}, "state like WA"),
        ({"mail_street": "PO Box 9"}, "mailing address needs"),
        ({"meter_size": "8-May"}, "meter size"),
        ({"water_system": "Atlantis"}, "no such water system"),
    ]
    record = accounts(*({**HOME, **fault} for fault, _ in faults))
    assert record.refusal == "15 rows are bad, so nothing was imported."
    for line, (problem, (_, cause)) in enumerate(zip(record.findings["problems"], faults, strict=True), 2):
        assert problem.startswith(f"line {line}: ")
        assert cause in problem


def test_a_skipped_row_joins_its_account_once_it_is_corrected():
    assert counts(accounts(HOME, {**WATER, "last_read": "x", "balance": "9"}, skip_bad=True)) == (1, 0, 1)
    assert counts(accounts(HOME, {**WATER, "balance": "9"})) == (1, 1, 0)
    assert (Premises.objects.count(), Service.objects.count(), money().balance) == (1, 2, usd(9))


def test_meters_may_follow_in_a_later_file():
    without_read = {name: value for name, value in HOME.items() if name != "last_read"}
    assert "will be held from billing" in warnings(accounts(without_read))
    assert not Installation.objects.exists()
    assert counts(accounts(without_read)) == (0, 1, 0)
    assert counts(accounts(HOME)) == (1, 0, 0)
    assert Service.objects.get().installation.meter == Meter.objects.get()


def test_a_service_that_could_not_be_priced_is_pointed_out():
    assert "will be held from billing" in warnings(accounts({**LIGHT, "schedule": "19"}))


def test_missing_papers_raise_a_work_item_and_refuse_nothing():
    tribal = {"schedule": "31"}
    assert counts(accounts({**HOME, **tribal}, {**NEIGHBOR, **tribal, "tribal_exemption": "2020-01-06"})) == (2, 0, 0)
    assert WorkItem.objects.get().account.number == "0101"


def test_balances_keep_their_age_and_tie_to_the_ledger():
    record = accounts(
        {**HOME, "balance": "120.10", "balance_due": "2026-04-20"},
        {**NEIGHBOR, "balance": "30.20"},
        {**HOME, "account": "3", "meter": "E3", "balance": "(0.30)"},
    )
    assert (money().past_due, money("0102").past_due, money("3").balance) == (usd("120.10"), usd(0), usd("-0.30"))
    assert totals(record).items() >= {
        ("Owed, 61 to 90 days past due", "$120.10"),
        ("Owed, not yet past due", "$30.20"),
        ("In credit", "-$0.30"),
        ("Opening balances", "$150.00"),
        ("Posted to receivables in the ledger", "$150.00"),
    }


def test_a_deposit_keeps_its_date_and_is_held_apart_from_the_balance():
    deposit = {"deposit": "150", "deposit_date": "2025-03-04"}
    assert totals(accounts({**HOME, **deposit}))["Posted to deposits held in the ledger"] == "$150.00"
    assert counts(accounts({**HOME, **deposit})) == (0, 1, 0)
    assert "on one row only" in problems(accounts({**WATER, **deposit}))
    assert "another deposit" in problems(accounts({**HOME, **deposit, "deposit": "105"}))
    assert "needs the date" in problems(accounts({**NEIGHBOR, "deposit": "150"}))
    held = Deposit.objects.get()
    assert (held.amount, held.date, money().balance) == (usd(150), date(2025, 3, 4), usd(0))
    assert [fault for proof in PROOFS for fault in proof.faults()] == []


def test_unpaid_bills_come_in_one_by_one_and_only_once():
    accounts(HOME, {**NEIGHBOR, "balance": "5"})
    items = "account,amount,due\n0101,40,2026-05-20\n0101,40,2026-05-20\n0101,25,2026-07-20\n"
    assert counts(load("balances", items)) == (3, 0, 0)
    assert counts(load("balances", items)) == (0, 3, 0)
    assert (money().balance, money().past_due) == (usd(105), usd(80))
    assert "whole balance came in" in problems(load("balances", "account,amount\n0102,5"))


def test_queries_do_not_grow_with_the_rows():
    def queries(numbers):
        rows = [{**HOME, "account": f"A{n}", "meter": f"E{n}", "balance": usd(n)} for n in numbers]
        with CaptureQueriesContext(connection) as made:
            import_rows("accounts", rows, TODAY)
        return len(made)

    assert queries(range(1, 3)) == queries(range(10, 40))


def test_rows_from_a_program_meet_the_same_checks():
    with pytest.raises(BadRows, match=r"line 2: schedule “99”"):
        import_rows("accounts", [HOME, {**NEIGHBOR, "schedule": 99}], TODAY)
    assert not Account.objects.exists()
