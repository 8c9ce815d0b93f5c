"""Whether a service meets the terms on which its schedule is offered."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Prefetch, Q, QuerySet

from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from core.duties import Duty
from core.refusals import Refusal
from rates.models.schedules import Commodity, CustomerClass


class TermsNotMet(Refusal):
    pass


@dataclass(frozen=True)
class Term:
    code: str
    # What to do about it, for the work queue.
    task: str
    duty: Duty = Duty.SERVE
    # A contract is recorded against a service, so a new service is let in ahead of it.
    may_follow: bool = False


PRIMARY_METER = Term("primary-meter", "Check that a secondary meter has its primary")
TRIBAL_EXEMPTION = Term("tribal-exemption", "Get the tribal tax exemption on file")
CONTRACT = Term("contract", "Record the contract", Duty.RATES, may_follow=True)
COST_AGREEMENT = Term("cost-agreement", "Record the cost-reimbursement agreement", Duty.RATES, may_follow=True)
OPT_OUT = Term("opt-out", "Check a meter opt-out")
WATER_SYSTEM = Term("water-system", "Check the water system")
CLOSED = Term("closed", "Check a schedule that is closed")
TERMS = (PRIMARY_METER, TRIBAL_EXEMPTION, CONTRACT, COST_AGREEMENT, OPT_OUT, WATER_SYSTEM)


def unmet_terms(service: Service, today: date, *, new_installation: bool = True) -> list[str]:
    """A sentence for each. The service need not be saved, but its account and premises must be."""
    return [why for _, why in _unmet(service, today, new_installation)]


def insist_on_terms(service: Service, today: date, *, new_installation: bool = True) -> None:
    if reasons := unmet_terms(service, today, new_installation=new_installation):
        raise TermsNotMet(" ".join(reasons), field="schedule")


def admit(service: Service, today: date, *, new_installation: bool = True) -> None:
    """Check a service that has just been saved. A contract that is still to be recorded becomes a work item."""
    unmet = list(_unmet(service, today, new_installation))
    if reasons := [why for term, why in unmet if not term.may_follow]:
        raise TermsNotMet(" ".join(reasons), field="schedule")
    raise_work(_work_item(service, term, why, today) for term, why in unmet)


def question_terms(services: QuerySet[Service], today: date) -> int:
    """For services that are already on their schedules, such as imported ones: raise work items, and refuse none."""
    with_terms = (
        Q(schedule__needs_primary_meter=True)
        | Q(schedule__needs_tribal_exemption=True)
        | Q(schedule__needs_contract=True)
        | Q(schedule__needs_cost_agreement=True)
        | Q(opted_out=True)
        | Q(premises__water_system__isnull=False)
    )
    items = [
        _work_item(service, term, why, today)
        for service in _with_papers(services.filter(with_terms, end_date=None))
        for term, why in _unmet(service, today, new_installation=False)
    ]
    return raise_work(items)


def settle_terms(services: QuerySet[Service], today: date) -> None:
    """Finish the work items of the terms that these services now meet."""
    for service in _with_papers(services):
        unmet = {term for term, _ in _unmet(service, today, new_installation=False)}
        finish_work((_key(service, term) for term in TERMS if term not in unmet), "The schedule's terms are now met")


def _with_papers(services: QuerySet[Service]) -> Iterator[Service]:
    siblings = Service.objects.select_related("schedule", "premises")
    return (
        services.select_related("schedule", "premises__water_system", "account__customer")
        .prefetch_related("contracts", "schedule__available_in", "account__joint_holders__customer")
        .prefetch_related(Prefetch("account__customer__accounts__services", siblings))
        .iterator(1000)
    )


def _unmet(service: Service, today: date, new_installation: bool) -> Iterator[tuple[Term, str]]:
    schedule, account = service.schedule, service.account
    name = f"Schedule {schedule.code}"
    if schedule.closed_to_new and new_installation:
        yield CLOSED, f"{name}, {schedule.name}, is closed to new installations."
    if schedule.needs_primary_meter and not _has_primary_meter(service):
        yield PRIMARY_METER, f"{name} needs a primary residential meter at the same premises, in the same name."
    if schedule.needs_tribal_exemption and not any(holder.tribal_exemption_date for holder in account.holders):
        yield TRIBAL_EXEMPTION, f"{name} needs the customer's tribal tax exemption on file."
    if service.opted_out and not schedule.opt_out_allowed:
        yield OPT_OUT, f"{name} does not allow opting out of an advanced meter."
    if (system := service.premises.water_system) and schedule.commodity == Commodity.WATER:
        served = {schedule.water_system_id, *(each.pk for each in schedule.available_in.all())} - {None}
        if served and system.pk not in served:
            yield WATER_SYSTEM, f"{name} is not offered in the {system} water system."
    yield from _unmet_by_contracts(service, today)


def _unmet_by_contracts(service: Service, today: date) -> Iterator[tuple[Term, str]]:
    schedule = service.schedule
    current = [each for each in service.contracts.all() if not each.has_ended(today)] if service.pk else []
    if schedule.needs_contract and not any(contract.approved_date for contract in current):
        yield CONTRACT, f"Schedule {schedule.code} needs a current contract that the Board has approved."
    if schedule.needs_cost_agreement and not any(contract.reimbursement_date for contract in current):
        yield COST_AGREEMENT, f"Schedule {schedule.code} needs a signed cost-reimbursement agreement."


def _has_primary_meter(secondary: Service) -> bool:
    return any(
        other.pk != secondary.pk
        and other.premises.address.casefold() == secondary.premises.address.casefold()
        and other.end_date is None
        and other.schedule.commodity == secondary.schedule.commodity
        and other.schedule.customer_class == CustomerClass.RESIDENTIAL
        and not other.schedule.needs_primary_meter
        for account in secondary.account.customer.accounts.all()
        for other in account.services.all()
    )


def _key(service: Service, term: Term) -> str:
    return f"terms:{service.pk}:{term.code}"


def _work_item(service: Service, term: Term, why: str, today: date) -> WorkItem:
    return WorkItem(
        key=_key(service, term),
        account_id=service.account_id,
        date=today,
        title=term.task,
        detail=f"{service}. {why}",
        duty=term.duty,
        url=service.get_absolute_url(),
    )
