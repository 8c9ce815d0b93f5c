"""Surveys and inspections: finding out what is connected to the water at an address."""

from collections.abc import Callable
from datetime import date, datetime

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.urls import reverse

from accounts.cross_connection import terms
from accounts.cross_connection.requirements import (
    Kind,
    Stage,
    ask,
    close_all,
    lift_notice,
    move_to,
    open_at,
    present_services,
    service_at,
)
from accounts.cross_connection.terms import BadRequirement
from accounts.locking import lock_accounts
from accounts.mail.letters import send_letter
from accounts.models.cross_connection import HighHazard, Requirement, Survey
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.orders import Completion, complete_order, order_for, place_order
from accounts.water_services import water_services
from accounts.work import finish_work, raise_work
from core.batches import batches
from core.hooks import Hook
from core.periods import add_months
from rates.models.utility import WaterSystem
from rates.policy import Policy

# Called with the account locked, and handed the business date.
AFTER_SURVEY: Hook[Callable[[Survey, date], None]] = Hook()
INSPECTION_FEE = "premises-inspection"
_VISIT = "Cross-connection inspection. Note what is connected, and the minutes spent."


def stale_date(policy: Policy, today: date) -> date:
    """A survey of this day or before has to be made again."""
    return add_months(today, -12 * policy.get(terms.SURVEY_YEARS, today))


def unsurveyed(policy: Policy, today: date) -> QuerySet[Service]:
    """The services whose holders have neither answered a survey lately, nor been asked to."""
    stale, theirs = stale_date(policy, today), {"account": OuterRef("account"), "premises": OuterRef("premises")}
    answered = Survey.objects.filter(**theirs, date__gt=stale)
    asked = Requirement.objects.filter(
        Q(closed_date=None) | Q(date__gt=stale),
        kind=Kind.SURVEY,
        **{f"service__{name}": value for name, value in theirs.items()},
    )
    return present_services().filter(~Exists(answered), ~Exists(asked))


def send_surveys(today: date, system: WaterSystem | None = None) -> int:
    """To all who have no current survey, on one system or on every one."""
    policy = Policy()
    terms.insist_on_program(policy, today)
    services = unsurveyed(policy, today)
    return _send(services.filter(pk__in=water_services(system).values("pk")), policy, today)


def send_surveys_due(policy: Policy, today: date) -> int:
    """The former system's surveys are not known, so for its customers the years count from the conversion."""
    stale = stale_date(policy, today)
    services = unsurveyed(policy, today).alias(since=Coalesce("converted_date", "start_date"))
    on_file = Survey.objects.filter(account=OuterRef("account"), premises=OuterRef("premises"))
    return _send(services.filter(Q(since__lte=stale) | Exists(on_file)), policy, today)


@transaction.atomic
def record_survey(survey: Survey, now: datetime) -> Survey:
    """A customer's answers, or an inspection. Either meets the survey that they were sent."""
    today, policy = now.date(), Policy()
    lock_accounts([survey.account_id, *survey.premises.services.values_list("account_id", flat=True)])
    if first := Survey.objects.filter(key=survey.key).first():
        return first
    terms.insist_on_program(policy, today)
    terms.insist_on_past(survey.date, today, "date")
    survey.save()
    if survey.is_inspection:
        visits = ServiceOrder.objects.pending().filter(premises=survey.premises, instructions=_VISIT)
        for order in visits:
            complete_order(order, Completion(survey.date, crew=survey.inspector, outcome=str(survey)), now)
    if survey.date > stale_date(policy, today):
        asked = open_at(survey.premises, Kind.SURVEY).filter(service__account=survey.account)
        close_all(asked, f"{survey} received.", today)
    _follow_hazard(survey, policy, today)
    if survey.cross_connection and not open_at(survey.premises, Kind.ASSEMBLY).exists():
        raise_work([_choose_remedy(survey, today)])
    for follow in AFTER_SURVEY:
        follow(survey, today)
    return survey


@transaction.atomic
def arrange_visit(service: Service, day: date, now: datetime) -> ServiceOrder:
    """Order an inspection, and write with the appointment. An unanswered survey waits for it."""
    today, policy = now.date(), Policy()
    lock_accounts([service.account_id])
    terms.insist_on_program(policy, today)
    if earlier := ServiceOrder.objects.pending().filter(premises=service.premises, instructions=_VISIT).first():
        raise BadRequirement(f"A visit is already arranged, as order {earlier.pk}. Reschedule that one.")
    survey = open_at(service.premises, Kind.SURVEY).filter(service__account=service.account_id).first()
    key = f"{survey.key}visit:{service.orders.count()}" if survey else ""
    order = place_order(order_for(service, OrderKind.OTHER, day, instructions=_VISIT, key=key), now)
    if survey and survey.stage != Stage.ASKED:
        survey.due_date, why = max(survey.due_date, day), "A site visit was arranged."
        move_to(survey, Stage.VISIT, why)
        lift_notice(survey, why, today)
    send_letter(
        service.account,
        "documents/site_visit.html",
        {"order": order, "rate": policy.fee(INSPECTION_FEE, today) and policy.fee_amount(INSPECTION_FEE, today)},
        kind="letter",
        title="Your appointment for a cross-connection inspection",
        on=today,
        key=f"{key}:letter" if key else f"site-visit:{order.pk}",
    )
    return order


def _send(services: QuerySet[Service], policy: Policy, today: date) -> int:
    sent = 0
    for accounts in batches(sorted(set(services.values_list("account_id", flat=True))), 200):
        with transaction.atomic():
            lock_accounts(accounts)
            # One survey covers an address, and goes with its first service.
            first = {
                (each.account_id, each.premises_id): each for each in services.filter(account__in=accounts).reverse()
            }
            ask([Requirement(service=service, kind=Kind.SURVEY) for service in first.values()], policy, today)
            sent += len(first)
    return sent


def _follow_hazard(survey: Survey, policy: Policy, today: date) -> None:
    """A customer's word can put premises on the list. Only the latest inspection renews or ends that."""
    hazard = HighHazard.objects.filter(premises=survey.premises).first()
    if not survey.is_inspection:
        if survey.high_hazard and not hazard:
            due = today + terms.days(terms.LEAD_DAYS, policy, today)
            HighHazard.objects.create(premises=survey.premises, use=survey.high_hazard, inspection_due_date=due)
        return
    if survey.premises.surveys.filter(minutes__isnull=False, date__gt=survey.date).exists():
        return
    if hazard:
        finish_work([hazard.work_key], str(survey))
    if survey.high_hazard:
        hazard = hazard or HighHazard(premises=survey.premises)
        hazard.use = survey.high_hazard
        hazard.inspection_due_date = add_months(survey.date, 12 * policy.get(terms.INSPECTION_YEARS, today))
        hazard.save()
    elif hazard:
        hazard.delete()


def _choose_remedy(survey: Survey, today: date) -> WorkItem:
    service = service_at(survey.premises)
    theirs = service and service.account_id == survey.account_id
    return WorkItem(
        key=f"{survey.key}:remedy",
        account=survey.account,
        date=today,
        title=f"Choose the remedy for a cross connection at {survey.premises.street}"[:200],
        detail=f"{survey}: {survey.cross_connection}",
        url=reverse("accounts:cross-connections", args=[service.pk]) if service and theirs else "",
    )
