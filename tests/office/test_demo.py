from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from accounts.models.customers import Account, Customer
from accounts.models.work import WorkItem
from billing.models.bills import Bill
from billing.models.runs import HoldKind, Outcome, RunItem
from billing.runs import finish, start_drafting
from office.demo.logins import demo_logins
from office.models.demo import Example
from office.verification import verify
from rates.utility import is_demo
from tests import make


@pytest.fixture
def demo(installed, monkeypatch):
    """Runs the command, and returns what it said of stories that were cut short."""
    monkeypatch.setattr("office.management.commands.demo.upgrade", lambda: None)

    def run(*arguments):
        call_command("demo", *arguments, stdout=StringIO(), stderr=(warnings := StringIO()))
        return [line for line in warnings.getvalue().splitlines() if " stopped on " in line]

    return run


# The first date needs rates from before the pack's own.
@pytest.mark.parametrize(
    ("pack", "today"), [("pend-oreille", "2026-06-22"), ("iliad", "2028-02-29"), ("klickitat", "2027-01-01")]
)
def test_each_utility_has_a_demo_whose_books_agree(demo, set_today, client_as, pack, today):
    today = set_today(today)
    assert demo("--utility", pack, "--accounts", "100") == []
    assert is_demo()
    assert [fault for finding in verify() for fault in finding.faults] == []
    assert Bill.objects.dates("month", "month").count() >= 4
    assert not RunItem.objects.filter(hold_kind__in=(HoldKind.CANNOT_PRICE, HoldKind.FAULT)).exists()
    assert not Customer.objects.exclude(email="").exclude(email__endswith="@example.com").exists()
    assert all(User.objects.get(username=name).check_password(password) for _, name, password in demo_logins())

    assert not WorkItem.objects.filter(key__startswith="unprinted-notices:").exists()

    manager = client_as("manager")
    for example in Example.objects.exclude(account=None):
        assert manager.get(example.account.get_absolute_url()).status_code == 200

    this_month = finish(start_drafting(today)).items
    assert {HoldKind.LOW_READ, HoldKind.HIGH_BILL} <= set(this_month.values_list("hold_kind", flat=True))
    assert this_month.filter(outcome=Outcome.READY).count() > 50

    accounts = Account.objects.count()
    demo()
    assert Account.objects.count() == accounts


def test_it_refuses_a_database_with_real_customers(demo, pend_oreille):
    make.account()
    with pytest.raises(CommandError, match="has real customers"):
        demo()
    assert (is_demo(), Account.objects.count()) == (False, 1)


def test_it_refuses_production(demo, settings):
    settings.PRODUCTION = True
    with pytest.raises(CommandError, match="cannot be loaded in production"):
        demo()
    assert not User.objects.exists()
