"""Asking a customer in writing to do something by a day, and what follows when they do or do not."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet

from accounts.cross_connection import terms
from accounts.cross_connection.terms import BadRequirement
from accounts.locking import lock_accounts
from accounts.mail.letters import Letter, send_letters, withdraw
from accounts.models.cross_connection import Assembly, Requirement, Tester
from accounts.models.documents import Document
from accounts.models.orders import ServiceOrder
from accounts.models.services import Premises, Service
from accounts.models.work import WorkItem
from accounts.orders import withdraw_order
from accounts.water_services import water_services
from accounts.work import finish_work
from core.figures import long_date
from core.hooks import Hook
from core.models.audit import audit
from rates.models.schedules import Metering
from rates.policy import Policy

Kind = Requirement.Kind
Stage = Requirement.Stage

# Collections serves the notice of disconnection, and calls it off with the reason that it is handed.
SERVE_NOTICE: Hook[Callable[[Requirement, date], None]] = Hook()
LIFT_NOTICE: Hook[Callable[[Requirement, str, date], None]] = Hook()

_TIME_ALLOWED = {
    Kind.SURVEY: terms.SURVEY_DAYS,
    Kind.ASSEMBLY: terms.INSTALL_DAYS,
    Kind.TEST: terms.REPORT_DAYS,
    Kind.VALVES: terms.VALVE_DAYS,
}


def present_services() -> QuerySet[Service]:
    """Where an address has several, the one with a meter comes first."""
    services = water_services().filter(end_date=None)
    return services.alias(unmetered=Q(schedule__metering=Metering.NONE)).order_by("unmetered", "pk")


def service_at(premises: Premises) -> Service | None:
    return present_services().filter(premises=premises).first()


def lock_premises(premises: Premises) -> None:
    lock_accounts(premises.services.values_list("account_id", flat=True))


def open_at(premises: Premises, kind: Kind) -> QuerySet[Requirement]:
    return Requirement.objects.open().filter(service__premises=premises, kind=kind)


@transaction.atomic
def require(requirement: Requirement, today: date) -> Requirement:
    """Staff ask for a survey, an assembly or valves."""
    service, kind, policy = requirement.service, Kind(requirement.kind), Policy()
    lock_premises(service.premises)
    program = terms.VALVE_ORDERS if kind == Kind.VALVES else terms.CROSS_CONNECTION_CONTROL
    terms.insist_on_program(policy, today, program)
    if not present_services().filter(pk=service.pk).exists():
        raise BadRequirement("This service has ended. Ask whoever has the water now.")
    if earlier := open_at(service.premises, kind).first():
        raise BadRequirement(f"That was asked on {long_date(earlier.date)}, and is still open.")
    ask([requirement], policy, today)
    if kind == Kind.ASSEMBLY:
        unanswered = open_at(service.premises, Kind.SURVEY).exclude(stage=Stage.ASKED)
        close_all(unanswered, "A backflow assembly is required instead.", today)
        finish_work((f"{each.key}:remedy" for each in service.premises.surveys.all()), str(requirement))
    return requirement


def ask(requirements: Sequence[Requirement], policy: Policy, today: date) -> None:
    """Date them and write. The time allowed never runs from before the letter. The caller holds the locks."""
    for each in requirements:
        start = max(today, each.assembly.test_due_date) if each.assembly else today
        each.date, each.due_date = today, start + terms.days(_TIME_ALLOWED[Kind(each.kind)], policy, today)
        each.save()
    write(requirements, policy, today)


def write(requirements: Sequence[Requirement], policy: Policy, today: date) -> None:
    """On paper, since a shut-off may come to rest on it."""
    testers = approved_testers(today)
    letters = [
        Letter(
            each.service.account,
            "documents/cross_connection_survey.html" if each.kind == Kind.SURVEY else "documents/requirement.html",
            {
                "requirement": each,
                "testers": testers,
                "earliest": each.assembly and earliest_test(each.assembly, policy, today),
            },
            kind="letter",
            title=f"{'Second request: ' if each.stage == Stage.ASKED_AGAIN else ''}{each.get_kind_display()}",
            key=f"{each.key}{each.stage}",
        )
        for each in requirements
    ]
    if letters:
        send_letters(letters, today)


def earliest_test(assembly: Assembly, policy: Policy, today: date) -> date:
    """The first day on which a pass counts toward the test that is due."""
    failure = assembly.tests.filter(passed=False).first()
    return max(
        assembly.test_due_date - terms.days(terms.LEAD_DAYS, policy, today), failure.date if failure else date.min
    )


def approved_testers(on: date) -> QuerySet[Tester]:
    return Tester.objects.filter(approved=True, certified_date__gte=on)


@transaction.atomic
def give_notice(requirement: Requirement, today: date) -> None:
    lock_open(requirement)
    if not is_defaulted(requirement, today):
        raise BadRequirement("Notice of disconnection can be given only once the customer's time has run out.")
    for serve in SERVE_NOTICE:
        serve(requirement, today)
    move_to(requirement, Stage.NOTICE, "Notice of disconnection was given.")


def is_defaulted(requirement: Requirement, today: date) -> bool:
    """A survey is sent twice before its time has run out."""
    first_survey = requirement.kind == Kind.SURVEY and requirement.stage == Stage.ASKED
    return requirement.due_date < today and not first_survey


@transaction.atomic
def allow_more_time(requirement: Requirement, due: date, reason: str, today: date) -> None:
    lock_open(requirement)
    if due <= requirement.due_date or due < today:
        raise BadRequirement("The new day must be later than the old one, and not have passed.", field="due_date")
    requirement.due_date, why = due, f"More time was allowed: {reason}"
    stage = Stage(requirement.stage)
    if stage in (Stage.OVERDUE, Stage.NOTICE):
        stage = Stage.ASKED_AGAIN if requirement.kind == Kind.SURVEY else Stage.ASKED
    move_to(requirement, stage, why)
    audit(why, account_id=requirement.service.account_id)
    lift_notice(requirement, why, today)


@transaction.atomic
def close(requirement: Requirement, outcome: str, today: date) -> None:
    """It is met, or no longer asked. Whatever was set going because of it stops."""
    lock_open(requirement)
    requirement.closed_date, requirement.outcome = today, outcome[:200]
    move_to(requirement, Stage(requirement.stage), outcome)
    lift_notice(requirement, outcome, today)
    withdraw(Document.objects.filter(key__startswith=requirement.key).values_list("key", flat=True))
    for order in ServiceOrder.objects.pending().filter(key__startswith=requirement.key):
        withdraw_order(order, outcome, today)


@transaction.atomic
def close_by_hand(requirement: Requirement, outcome: str, today: date) -> None:
    if requirement.kind == Kind.TEST:
        raise BadRequirement("A test cannot be waived. Enter its report, allow more time, or remove the assembly.")
    close(requirement, outcome, today)


def close_all(requirements: Iterable[Requirement], outcome: str, today: date) -> None:
    for requirement in requirements:
        close(requirement, outcome, today)


def move_to(requirement: Requirement, stage: Stage, why: str) -> None:
    """A decision on it finishes what staff were asked to decide."""
    requirement.stage = stage
    requirement.save()
    finish_work(WorkItem.objects.filter(key__startswith=requirement.key).values_list("key", flat=True), why)


def lift_notice(requirement: Requirement, why: str, today: date) -> None:
    for lift in LIFT_NOTICE:
        lift(requirement, why, today)


def lock_open(requirement: Requirement) -> None:
    lock_accounts([requirement.service.account_id])
    requirement.refresh_from_db()
    if requirement.closed_date:
        raise BadRequirement(f"This was closed on {long_date(requirement.closed_date)}: {requirement.outcome}")
