"""Recording the negotiated terms of a service."""

from datetime import date

from django.db import transaction
from django.db.models import Q

from accounts.availability import question_terms, settle_terms
from accounts.locking import lock_accounts
from accounts.models.contracts import Contract
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.work import raise_work
from core.duties import Duty
from core.figures import long_date, number
from core.refusals import Refusal
from rates.models.schedules import Metering


class BadContract(Refusal):
    pass


@transaction.atomic
def save_contract(contract: Contract, today: date) -> None:
    lock_accounts([contract.service.account_id])
    _check_dates(contract, today)
    _check_figures(contract)
    _check_load(contract, today)
    contract.save()
    services = Service.objects.filter(pk=contract.service_id)
    settle_terms(services, today)
    question_terms(services, today)


def flag_ended_contracts(day: date, today: date) -> int:
    """Raise a work item for a service that runs on after its last contract has ended."""
    current = Contract.objects.exclude(end_date__lt=day).values("service")
    ended = Contract.objects.filter(service__end_date=None, service__schedule__needs_contract=True)
    last = {each.service_id: each for each in ended.exclude(service__in=current).select_related("service")}
    items = {f"contract-ended:{each.pk}:{each.end_date}": each for each in last.values()}
    known = set(WorkItem.objects.filter(key__in=items).values_list("key", flat=True))
    raise_work(
        WorkItem(
            key=key,
            account_id=contract.service.account_id,
            date=day,
            title="A contract has ended, and its service has not",
            detail=f"{contract}. Its minimum and restricted demand no longer apply.",
            duty=Duty.RATES,
            url=contract.service.get_absolute_url(),
        )
        for key, contract in items.items()
        if key not in known
    )
    return len(items) - len(known)


def why_not_one_load(service: Service, main: Service) -> str:
    """Nothing, if the service's usage can be priced with the main one's."""

    def terms(each: Service) -> tuple[object, ...]:
        return each.schedule.pk, each.fund, each.premises.in_city and each.premises.city.casefold()

    if service.schedule.metering == Metering.NONE or service.opted_out or main.opted_out:
        return "Only meters that are read every month can be billed as one load."
    return "" if terms(service) == terms(main) else "Meters billed as one load need one schedule, fund and city tax."


def _check_dates(contract: Contract, today: date) -> None:
    if contract.has_ended(contract.start_date):
        raise BadContract("The term cannot end before it begins.", field="end_date")
    for field in ("approved_date", "reimbursement_date"):
        if (day := getattr(contract, field)) and day > today:
            raise BadContract(f"{long_date(day)} is in the future. Leave this empty until then.", field=field)
    for other in contract.service.contracts.exclude(pk=contract.pk):
        if not other.has_ended(contract.start_date) and not contract.has_ended(other.start_date):
            raise BadContract(f"The term overlaps the contract from {long_date(other.start_date)}. End that one first.")


def _check_figures(contract: Contract) -> None:
    for field in ("monthly_minimum", "collateral", "contract_kw", "restricted_kw"):
        figure = getattr(contract, field)
        if figure is not None and getattr(figure, "amount", figure) < 0:
            raise BadContract("This cannot be negative.", field=field)
    if contract.restricted_date and contract.restricted_kw is None:
        raise BadContract("Enter the demand that delivery is restricted to.", field="restricted_kw")
    if contract.restricted_kw is not None and contract.restricted_kw < (firm := contract.contract_kw or 0):
        why = f"Delivery cannot be restricted below the contract demand, {number(firm)} kW."
        raise BadContract(why, field="restricted_kw")


def _check_load(contract: Contract, today: date) -> None:
    service, main = contract.service, contract.totalized_with
    if main is None:
        return
    current = Contract.objects.exclude(end_date__lt=today).exclude(pk=contract.pk).exclude(totalized_with=None)
    if main == service or main.account_id != service.account_id:
        why = "Choose another service on this account."
    elif current.filter(Q(service=main) | Q(totalized_with=service)).exists():
        why = "Every meter of one load must name the same main service, and that one names none."
    else:
        why = why_not_one_load(service, main)
    if why:
        raise BadContract(why, field="totalized_with")
