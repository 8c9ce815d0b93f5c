"""Backflow assemblies, and the test that each needs around every anniversary of its installation."""

from datetime import date
from itertools import count

from django.db import transaction

from accounts.cross_connection import terms
from accounts.cross_connection.requirements import (
    Kind,
    approved_testers,
    ask,
    close_all,
    earliest_test,
    lock_premises,
    open_at,
    service_at,
)
from accounts.cross_connection.terms import BadRequirement
from accounts.models.cross_connection import Assembly, AssemblyTest, Requirement
from core.figures import long_date
from core.periods import add_months
from rates.policy import Policy


@transaction.atomic
def add_assembly(assembly: Assembly, today: date, *, last_passed: date | None = None) -> Assembly:
    """`last_passed` is for one that has been in place, and tested, since before it was entered."""
    policy, premises = Policy(), assembly.premises
    lock_premises(premises)
    terms.insist_on_program(policy, today)
    terms.insist_on_past(assembly.installed_date, today, "installed_date")
    if last_passed and not assembly.installed_date <= last_passed <= today:
        raise BadRequirement("Its last test must be between its installation and today.", field="last_passed")
    if premises.assemblies.filter(serial__iexact=assembly.serial, removed_date=None).exists():
        raise BadRequirement("That assembly is already on file here.", field="serial")
    assembly.test_due_date = _next_anniversary(assembly, last_passed or assembly.installed_date, policy, today)
    assembly.save()
    close_all(open_at(premises, Kind.ASSEMBLY).filter(assembly_kind=assembly.kind), f"{assembly} installed.", today)
    return assembly


@transaction.atomic
def record_test(test: AssemblyTest, today: date) -> None:
    """A pass moves the next test on. A failure makes a repair and a new test due at once."""
    assembly, policy = test.assembly, Policy()
    _lock_in_place(assembly)
    _check_report(test, today)
    is_latest = not assembly.tests.filter(date__gt=test.date).exists()
    test.save()
    if not is_latest:
        return
    if not test.passed:
        assembly.test_due_date = min(assembly.test_due_date, test.date)
        assembly.save()
        call_for_test(assembly, policy, today, f"It failed its test on {long_date(test.date)}, and needs repair.")
    elif test.date >= earliest_test(assembly, policy, today):
        assembly.test_due_date = _next_anniversary(assembly, test.date, policy, today)
        assembly.save()
        close_all(assembly.requirements.open(), f"It passed its test on {long_date(test.date)}.", today)


@transaction.atomic
def remove_assembly(assembly: Assembly, reason: str, today: date) -> None:
    _lock_in_place(assembly)
    assembly.removed_date, assembly.removal_reason = today, reason
    assembly.save()
    close_all(assembly.requirements.open(), f"The assembly was removed: {reason}", today)


def call_for_test(assembly: Assembly, policy: Policy, today: date, detail: str = "") -> bool:
    """False if it has been called for, or nobody has the water there. The caller holds the lock."""
    service = service_at(assembly.premises)
    if service is None or assembly.requirements.open().exists():
        return False
    ask([Requirement(service=service, kind=Kind.TEST, assembly=assembly, detail=detail)], policy, today)
    return True


def _next_anniversary(assembly: Assembly, tested: date, policy: Policy, today: date) -> date:
    """The first that a test on that day is too early for."""
    covered = tested + terms.days(terms.LEAD_DAYS, policy, today)
    return next(day for years in count(1) if (day := add_months(assembly.installed_date, 12 * years)) > covered)


def _lock_in_place(assembly: Assembly) -> None:
    lock_premises(assembly.premises)
    assembly.refresh_from_db()
    if assembly.removed_date:
        raise BadRequirement(f"This assembly was removed on {long_date(assembly.removed_date)}.")


def _check_report(test: AssemblyTest, today: date) -> None:
    terms.insist_on_past(test.date, today, "date")
    if test.date < test.assembly.installed_date:
        raise BadRequirement("That is before the assembly was installed.", field="date")
    if not approved_testers(test.date).filter(pk=test.tester_id).exists():
        why = "was not certified on that day" if test.tester.approved else "is not on the list of approved testers"
        raise BadRequirement(f"{test.tester.name} {why}.", field="tester")
    if test.assembly.tests.filter(date=test.date, passed=test.passed).exists():
        raise BadRequirement("That report is already on file.", field="date")
