"""Taking an application for service. With a request to stop at another address, it is a transfer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from accounts.availability import admit
from accounts.identity import Proof, record_identity
from accounts.locking import lock
from accounts.meter_exchange import Registers
from accounts.models.customers import Account, Customer, JointHolder
from accounts.models.services import Premises, Service
from accounts.opening import address_of, open_account, set_closed
from billing.adverse_action import CreditReport
from billing.application_terms import (
    BadApplication,
    industrial_fee,
    industrial_fee_key,
    insist_on_owner,
    planned_service,
    present_holder,
    suggested_deposit,
)
from billing.deposit_terms import MOST_MONTHS
from billing.deposits import require_deposit
from billing.fees import charge_fee
from billing.models.deposits import Deposit
from billing.models.moves import Application, MoveOut, RequestedService
from billing.move_hooks import AFTER_APPLICATION
from billing.move_out import earliest_handover
from billing.moves import carry_on, lock_premises, untaken, waiting_requests
from billing.stopping import Stop, carry_on_move_out, enter_move_out, record_move_read
from core.figures import long_date
from core.money import Money
from rates.policy import Policy


@dataclass(frozen=True)
class Applicant:
    """A customer, saved or not, and the identity that they give now."""

    customer: Customer
    proof: Proof | None = None


@dataclass(frozen=True)
class Filing:
    """All that comes with an application."""

    # Each service, with the read for the day of the move if that is known already.
    requests: Sequence[tuple[RequestedService, Registers | None]]
    # The primary holder, then those jointly liable. None are needed to add to an account that is there.
    applicants: Sequence[Applicant] = ()
    # Where bills go, if that is not the service address.
    mailing: Mapping[str, str] = field(default_factory=dict)
    bill_by_email: bool = False
    deposit: Money | None = None
    report: CreditReport | None = None
    leaving: Stop | None = None


def services_to_take(premises: Premises) -> list[Service]:
    """Those at an address that a newcomer could take over, whether in use or left."""
    services = untaken(premises.services.select_related("schedule", "account__customer", "premises"))
    return [service for service in services if not _meter_moved_on(service)]


@transaction.atomic
def apply(application: Application, filing: Filing, today: date) -> Application:
    """An application with no account opens one. Service starts at once if nothing stands in the way."""
    premises = application.premises
    lock_premises(premises)
    if earlier := Application.objects.filter(key=application.key).first():
        return earlier
    requests = [request for request, _ in filing.requests]
    if not requests:
        raise BadApplication("Choose at least one service.")
    application.date = today
    insist_on_owner(application, requests, Policy())
    account = application.account = _account_for(application, filing, today)
    if filing.leaving:
        application.move_out = enter_move_out(account, filing.leaving, today)
    application.save()
    for request, read in filing.requests:
        _add_request(application, request, read, today)
    _try_terms(requests, today)
    _charge(application, filing, today)
    for follow in AFTER_APPLICATION:
        follow(application, today)
    carry_on(premises, today)
    if application.move_out:
        carry_on_move_out(application.move_out, today)
    application.refresh_from_db()
    return application


def _meter_moved_on(service: Service) -> bool:
    """It has ended, and its meter is now on another service at the address, as after a conversion."""
    last = service.installations.last() if service.end_date else None
    later = last.meter.installations.filter(pk__gt=last.pk, service__premises=service.premises_id) if last else None
    return bool(later)


def _account_for(application: Application, filing: Filing, today: date) -> Account:
    for applicant in filing.applicants:
        applicant.customer.save()
    holders = [applicant.customer for applicant in filing.applicants]
    if application.account_id:
        account = application.account
        lock(account)
        set_closed(account, None)
    elif holders:
        if filing.bill_by_email and not holders[0].email:
            raise BadApplication("Enter the email address that bills are to go to.", field="email")
        address = filing.mailing or address_of(application.premises)
        account = open_account(holders[0], address, today, by_email=filing.bill_by_email)
        for joint in holders[1:]:
            JointHolder.objects.create(account=account, customer=joint)
    else:
        raise BadApplication("Enter the applicant.")
    if account.customer.deceased_date:
        raise BadApplication(f"{account.customer} is recorded as deceased.")
    for applicant in filing.applicants:
        if applicant.proof:
            record_identity(applicant.customer, applicant.proof)
    return account


def _add_request(application: Application, request: RequestedService, read: Registers | None, today: date) -> None:
    request.application = application
    if request.schedule.vendor_billed:
        raise BadApplication(f"Nobody is billed on {request.schedule.name}.")
    if former := request.former:
        former.refresh_from_db()
        _check_takeover(application, former)
        if former.schedule.commodity != request.schedule.commodity:
            raise BadApplication(f"{request.schedule.name} is not a schedule for {former.schedule.commodity} service.")
        if read:
            record_move_read(former, application.start_date, read, today)
    request.save()


def _check_takeover(application: Application, former: Service) -> None:
    start = application.start_date
    if former.premises_id != application.premises_id or present_holder(former) != former:
        raise BadApplication(f"{former} has changed hands. Open this page afresh.")
    if former.end_date is None and former.account.customer_id == application.account.customer_id:
        raise BadApplication(f"{former.account.customer} already has {former}.")
    for other in waiting_requests().filter(application__premises=former.premises_id, application__agreement=None):
        if other.former and present_holder(other.former) == former:
            raise BadApplication(f"{other.application.account.customer} has applied for {former}. End that one first.")
    leaving = former.move_outs.filter(status=MoveOut.Status.WAITING).first()
    earliest = max(earliest_handover(former), leaving.date if leaving else date.min)
    if start < earliest:
        raise BadApplication(f"{former} is the last occupant's until {long_date(earliest)}.", field="start_date")


@transaction.atomic
def _try_terms(requests: Sequence[RequestedService], today: date) -> None:
    """A schedule's terms can depend on the other services, so they are all saved for a moment."""
    planned = [planned_service(request, today) for request in requests]
    for service in planned:
        service.save()
    for request, service in zip(requests, planned, strict=True):
        admit(service, today, new_installation=request.former is None)
    transaction.set_rollback(True)


def _charge(application: Application, filing: Filing, today: date) -> None:
    policy = Policy()
    for request, _ in filing.requests:
        if code := industrial_fee(request, policy, today):
            charge_fee(application.account_id, code, today, key=industrial_fee_key(request))
    if filing.deposit:
        require_deposit(
            application.account,
            filing.deposit,
            today,
            reason=Deposit.Reason.CREDIT_REPORT if filing.report else Deposit.Reason.NEW_ACCOUNT,
            report=filing.report,
            suggestion=suggested_deposit(application, today) if policy.optional(MOST_MONTHS, today) else None,
        )
    elif filing.report:
        raise BadApplication("A credit report is entered only as the reason for a deposit.", field="deposit")
