"""An application after it is taken: its papers and their deadline, and ending one that does not go ahead."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q, TextChoices
from django.urls import reverse

from accounts.identity import Proof, record_identity
from accounts.landlords import agreement_at
from accounts.mail.letters import send_letter
from accounts.models.customers import Account
from accounts.models.orders import OrderKind, ServiceOrder, ServiceOrderQuerySet
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.order_terms import standing_disconnection
from accounts.orders import withdraw_order
from accounts.work import finish_work, raise_work
from billing.adverse_action import CreditReport, send_adverse_action
from billing.application_terms import MAY_DENY_FOR_DEBT, BadApplication, missing_papers
from billing.former_accounts import Whose, former_debts
from billing.models.moves import UNFINISHED, Application, MoveOut
from billing.move_out import close_account, is_emptied, refund_credit, release_deposits
from billing.moves import carry_on, hold_key, lock_premises, untaken, waiting_requests
from core.duties import Duty
from core.figures import long_date
from core.models.audit import audit
from rates.policy import Policy

Status = Application.Status
_GOING_AHEAD = (*UNFINISHED, MoveOut.Status.SETTLED)


class Ground(TextChoices):
    CREDIT_REPORT = "credit-report", "A credit report"
    OWN_DEBT = "own-debt", "The applicant's unpaid former account"
    OCCUPANTS_DEBT = "occupants-debt", "Acting for a former occupant, to avoid their debt"
    OTHER = "other", "Another reason"


@dataclass(frozen=True)
class Denial:
    ground: str
    # As the applicant is to read it.
    reason: str
    evidence: str = ""
    report: CreditReport | None = None


def orders_for(application: Application) -> ServiceOrderQuerySet:
    kinds = (OrderKind.CONNECT, OrderKind.NEW_CONNECTION, OrderKind.READ)
    theirs = Q(account=application.account_id, premises=application.premises_id, kind__in=kinds)
    return ServiceOrder.objects.filter(theirs, created_at__gte=application.created_at)


@transaction.atomic
def record_papers(
    application: Application,
    papers: Mapping[str, Any],
    today: date,
    *,
    proof: Proof | None = None,
    ruled_out: Sequence[Account] = (),
) -> None:
    """`papers` are new values for the application's fields."""
    _lock(application, Status.WAITING, Status.STARTED)
    for name, value in papers.items():
        setattr(application, name, value)
    if proof:
        record_identity(application.account.customer, proof)
    if ruled_out:
        application.ruled_out.add(*ruled_out)
        numbers = ", ".join(account.number for account in ruled_out)
        audit(f"Found that a namesake, not the applicant, held {numbers}", account_id=application.account_id)
    application.save()
    _clear_deadline(application, Policy())
    carry_on(application.premises, today)
    application.refresh_from_db()


def chase_papers(today: date) -> int:
    """Staff give notice of disconnection where service has run past the deadline without its papers."""
    policy, overdue = Policy(), []
    for application in Application.objects.filter(papers_due_date__lt=today).select_related("account__customer"):
        if missing := _clear_deadline(application, policy):
            due = long_date(application.papers_due_date or today)
            overdue.append(
                WorkItem(
                    key=_deadline_key(application),
                    account=application.account,
                    date=today,
                    duty=Duty.COLLECT,
                    title="An application is incomplete past its deadline",
                    detail=f"We needed {' and '.join(missing)} by {due}. Get them, or give notice of disconnection.",
                    url=application.get_absolute_url(),
                )
            )
    return raise_work(overdue)


@transaction.atomic
def withdraw_application(application: Application, reason: str, today: date) -> None:
    _lock(application, Status.WAITING)
    if application.agreement and not application.agreement.ended_date:
        raise BadApplication("The owner has agreed to take this service. End the landlord agreement first.")
    _end(application, Status.WITHDRAWN, reason, today)


@transaction.atomic
def deny_application(application: Application, denial: Denial, today: date) -> None:
    _lock(application, Status.WAITING)
    _check_denial(application, denial, today)
    key, premises = f"denial:{application.pk}", application.premises
    if denial.report:
        action = f"We cannot start the service that you applied for at {premises.address}. {denial.reason}"
        send_adverse_action(application.account, action, denial.report, today, key=key)
    else:
        template, context = "documents/application_denied.html", {"application": application, "reason": denial.reason}
        title = "Your application for service"
        send_letter(application.account, template, context, kind="letter", title=title, on=today, key=key)
    evidence = f" Evidence: {denial.evidence}" if denial.evidence else ""
    _end(application, Status.DENIED, f"{Ground(denial.ground).label}. {denial.reason}{evidence}", today)


def _check_denial(application: Application, denial: Denial, today: date) -> None:
    debts = former_debts(application, today)
    if denial.ground == Ground.CREDIT_REPORT and denial.report is None:
        raise BadApplication("Enter the credit bureau, for the letter that the applicant must be sent.", field="bureau")
    if denial.ground == Ground.OWN_DEBT:
        if not Policy().enabled(MAY_DENY_FOR_DEBT, today):
            raise BadApplication("Service cannot be denied for the applicant's own former debt.", field="ground")
        if not any(debt.is_applicants and not debt.arranged for debt in debts):
            raise BadApplication("The applicant has no former debt that is unarranged.", field="ground")
    if denial.ground == Ground.OCCUPANTS_DEBT:
        if not any(debt.whose == Whose.OCCUPANT for debt in debts):
            raise BadApplication("No former occupant has left a debt at this address.", field="ground")
        if not denial.evidence.strip():
            raise BadApplication(
                "A former occupant's debt is no ground without evidence that the applicant is acting for them.",
                field="evidence",
            )


def _lock(application: Application, *statuses: Application.Status) -> None:
    lock_premises(application.premises)
    application.refresh_from_db()
    if application.status not in statuses:
        raise BadApplication(f"This application has been {application.status}.")


def _end(application: Application, status: Application.Status, outcome: str, today: date) -> None:
    """An application fee is not refunded."""
    account = application.account
    for order in orders_for(application).pending():
        withdraw_order(order, f"The application was {status}.", today)
    application.status, application.outcome, application.hold = status, outcome, ""
    application.save()
    finish_work([hold_key(application)], f"The application was {status}.")
    if is_emptied(account) and not account.move_outs.filter(status__in=UNFINISHED).exists():
        release_deposits(account, today)
        close_account(account, today)
        refund_credit(account, today, key=f"application-ended:{application.pk}")
    carry_on(application.premises, today)
    raise_work(_left_on(application, today))


def _left_on(application: Application, today: date) -> Iterator[WorkItem]:
    """No shut-off was ordered for a service that this applicant was to take over."""
    expected = application.requests.filter(service=None).exclude(former=None).values("former")
    leaving = Service.objects.filter(pk__in=expected, move_outs__status__in=_GOING_AHEAD).distinct()
    for service in untaken(leaving).exclude(pk__in=waiting_requests().exclude(former=None).values("former")):
        agreement = agreement_at(service.premises)
        goes_to_owner = agreement and agreement.owner_id != service.account.customer_id
        ordered_off = service.orders.pending().filter(kind=OrderKind.DISCONNECT).exists()
        if not (goes_to_owner or ordered_off or standing_disconnection(service)):
            yield WorkItem(
                key=f"left-on:{application.pk}:{service.pk}",
                account_id=service.account_id,
                date=today,
                title=f"Nobody is taking over at {service.premises.street}"[:200],
                detail=f"{service} was left on for an applicant who is not coming. Find who is there, or turn it off.",
                url=reverse("accounts:order-work", args=[service.pk]),
            )


def _clear_deadline(application: Application, policy: Policy) -> list[str]:
    """Returns the papers that are still missing. None are, once the service has ended."""
    in_use = application.requests.filter(service__isnull=False, service__end_date=None).exists()
    missing = missing_papers(application, policy) if in_use else []
    if application.papers_due_date and not missing:
        application.papers_due_date = None
        application.save(update_fields=["papers_due_date"])
        finish_work([_deadline_key(application)], "Nothing more is needed.")
    return missing


def _deadline_key(application: Application) -> str:
    return f"papers:{application.pk}"
