"""The daily job's part: it calls for what has come due, and follows up what is overdue."""

from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.urls import reverse

from accounts.cross_connection import terms
from accounts.cross_connection.assemblies import call_for_test
from accounts.cross_connection.requirements import (
    Kind,
    Stage,
    ask,
    close,
    give_notice,
    lock_premises,
    present_services,
    service_at,
    write,
)
from accounts.cross_connection.surveys import send_surveys_due
from accounts.locking import lock_accounts
from accounts.models.cross_connection import Assembly, HighHazard, Requirement
from accounts.models.work import WorkItem
from accounts.work import raise_work
from core.duties import Duty
from core.figures import long_date
from core.refusals import Refusal
from rates.policy import MissingFigure, Policy

_CHOICES = {
    Kind.SURVEY: "Arrange a site visit, require a backflow assembly, or give notice of disconnection.",
    Kind.ASSEMBLY: "Enter the assembly if it is in. Otherwise allow more time, or give notice of disconnection.",
    Kind.VALVES: "Close the order if the valves are in. Otherwise allow more time, or give notice of disconnection.",
}


def advance_deadlines(today: date) -> int:
    """Nothing is back-dated, so missed days are not replayed. A missing figure is put before a manager."""
    policy, done = Policy(), 0
    try:
        controls = policy.enabled(terms.CROSS_CONNECTION_CONTROL, today)
        steps = [_follow_moves, _chase] if controls or policy.enabled(terms.VALVE_ORDERS, today) else []
        for step in steps + ([send_surveys_due, _call_for_tests, _call_for_inspections] if controls else []):
            done += step(policy, today)
    except MissingFigure as missing:
        item = {"title": "Cross-connection deadlines are held up", "detail": str(missing), "duty": Duty.RATES}
        raise_work([WorkItem(key=f"cross-connection-unset:{today:%Y-%m}", date=today, **item)])
    return done


def _follow_moves(policy: Policy, today: date) -> int:
    """What the premises lack is asked of the next holder, who gets the full time. The rest lapses."""
    done = 0
    left = Requirement.objects.open().filter(service__end_date__lte=today)
    for requirement in list(left):
        with transaction.atomic():
            lock_premises(requirement.service.premises)
            lasts, successor = (
                requirement.kind in (Kind.ASSEMBLY, Kind.VALVES),
                service_at(requirement.service.premises),
            )
            if left.filter(pk=requirement.pk).exists() and (successor or not lasts):
                close(requirement, "The customer moved out.", today)
                if lasts:
                    same = {name: getattr(requirement, name) for name in ("kind", "assembly_kind", "detail")}
                    ask([Requirement(service=successor, **same)], policy, today)
                done += 1
    return done


def _chase(policy: Policy, today: date) -> int:
    late = Requirement.objects.open().filter(due_date__lt=today, service__end_date=None)
    late = late.exclude(stage__in=(Stage.OVERDUE, Stage.NOTICE))
    done = 0
    for pk, account_id in list(late.values_list("pk", "service__account")):
        with transaction.atomic():
            lock_accounts([account_id])
            if requirement := late.filter(pk=pk).first():
                _follow_up(requirement, policy, today)
                done += 1
    return done


def _follow_up(requirement: Requirement, policy: Policy, today: date) -> None:
    """Only a missing test report leads to a notice by itself. For the rest, the policy leaves staff a choice."""
    if requirement.kind == Kind.SURVEY and requirement.stage == Stage.ASKED:
        requirement.stage = Stage.ASKED_AGAIN
        requirement.due_date = today + terms.days(terms.SURVEY_DAYS, policy, today)
        requirement.save()
        write([requirement], policy, today)
    elif requirement.kind == Kind.TEST:
        try:
            give_notice(requirement, today)
        except Refusal as refusal:
            _put_before_staff(requirement, f"Notice of disconnection could not be given. {refusal}", today)
    else:
        _put_before_staff(requirement, _CHOICES[Kind(requirement.kind)], today)


def _put_before_staff(requirement: Requirement, detail: str, today: date) -> None:
    requirement.stage = Stage.OVERDUE
    requirement.save()
    item = WorkItem(
        key=f"{requirement.key}overdue:{requirement.due_date}",
        account_id=requirement.service.account_id,
        date=today,
        title=f"Overdue: {requirement}",
        detail=detail,
        url=requirement.get_absolute_url(),
    )
    raise_work([item])


def _call_for_tests(policy: Policy, today: date) -> int:
    due = Assembly.objects.filter(
        Exists(present_services().filter(premises=OuterRef("premises"))),
        ~Exists(Requirement.objects.open().filter(assembly=OuterRef("pk"))),
        removed_date=None,
        test_due_date__lte=today + terms.days(terms.LEAD_DAYS, policy, today),
    )
    done = 0
    for assembly in list(due.select_related("premises")):
        with transaction.atomic():
            lock_premises(assembly.premises)
            done += due.filter(pk=assembly.pk).exists() and call_for_test(assembly, policy, today)
    return done


def _call_for_inspections(policy: Policy, today: date) -> int:
    soon = today + terms.days(terms.LEAD_DAYS, policy, today)
    due = {each.work_key: each for each in HighHazard.objects.filter(inspection_due_date__lte=soon)}
    known = set(WorkItem.objects.filter(key__in=due).values_list("key", flat=True))
    items = [
        WorkItem(
            key=key,
            account_id=service.account_id,
            date=today,
            title=f"Inspect {hazard.premises.street} by {long_date(hazard.inspection_due_date)}"[:200],
            detail=f"It is a high-hazard use: {hazard.use}.",
            url=reverse("accounts:cross-connections", args=[service.pk]),
        )
        for key, hazard in due.items()
        if key not in known and (service := service_at(hazard.premises))
    ]
    raise_work(items)
    return len(items)
