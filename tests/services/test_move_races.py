"""Two counters at once, on PostgreSQL."""

import pytest

from billing.deposits import convert_deposit, release_deposit
from billing.models.deposits import Deposit
from billing.models.moves import Application
from core.money import usd
from tests import make
from tests.moving import balance, move_in, move_out
from tests.services.test_money_races import race

pytestmark = pytest.mark.only_on("postgresql")
TODAY = make.day("2026-06-13")


@pytest.fixture
def service(transactional_db, pend_oreille):
    return make.service()


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def test_one_of_two_applicants_gets_the_service(service):
    theirs = fresh(service)
    assert race(lambda: move_in(service, TODAY, 500), lambda: move_in(theirs, TODAY, 500, who="Second Comer"))
    assert Application.objects.get().account.customer.name == "Robin Example"


def test_two_move_outs_make_one_closing_bill_and_one_refund(service):
    convert_deposit(service.account, usd(120), TODAY, TODAY)
    theirs = fresh(service)
    assert race(lambda: move_out(service, TODAY, 500), lambda: move_out(theirs, TODAY, 500))
    assert (service.account.bills.count(), service.account.refunds.count(), make.faults()) == (1, 1, [])


def test_a_deposit_is_credited_once(service):
    deposit = convert_deposit(service.account, usd(120), TODAY, TODAY)
    theirs = Deposit.objects.get()
    assert race(lambda: release_deposit(deposit, "Asked.", TODAY), lambda: release_deposit(theirs, "Asked.", TODAY))
    assert balance(service.account) == usd(-120)
