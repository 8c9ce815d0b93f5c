"""What the utility asks of an applicant: papers, approvals, fees and a deposit."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accounts.models.services import PRICED_ATTRIBUTES, Service
from accounts.order_terms import INSPECTION_MONTHS, inspection_needed, standing_disconnection
from billing.balances import standing
from billing.deposit_terms import Load, Suggestion, strictest_class, suggest_for
from billing.deposits import holdings
from billing.former_accounts import former_debts
from billing.models.ledger import LedgerEntry
from billing.models.moves import Application, RequestedService
from billing.move_hooks import APPLICATION_CONDITIONS
from core.menu import Link, link
from core.money import ZERO, dollars, total
from core.refusals import Refusal
from rates.models.schedules import Commodity, CustomerClass
from rates.policy import Policy, Setting, flag, whole, words

SETUP_FEE = "account-setup"
_NUMBERS = set(PRICED_ATTRIBUTES) - {"meter_size"}


def _fees_by_kw(text: str) -> list[tuple[int, str]]:
    pairs = (line.partition("=") for line in text.splitlines() if line.strip())
    return sorted((whole(kw.strip()), code.strip()) for kw, _, code in pairs)


PAPERS = Setting("application_papers", "Papers that an application needs", words, "Of identity, occupancy, signature.")
PAPERS_DAYS = Setting(
    "application_days",
    "Business days after moving in to complete an application",
    whole,
    "Without this setting, service waits for the papers.",
)
ARRANGEMENT_FIRST = Setting("arrangement_before_service", "An unpaid former account needs an arrangement first", flag)
MAY_DENY_FOR_DEBT = Setting("may_deny_for_own_debt", "Service may be denied for the applicant's former debt", flag)
OWNER_APPROVES = Setting("owner_approves_reconnection", "The owner approves turning on a vacant place's service", flag)
OWNER_ONLY_USES = Setting(
    "owner_only_uses", "Uses whose water is in the owner's name", words, "Of master-metered and commercial."
)
DEPOSIT_FIRST = Setting("deposit_before_service", "A deposit is paid before service starts", flag)
SETUP_EXEMPTIONS = Setting("setup_fee_exemptions", "Who pays no set-up charge", words, "Of new-meter and vacant.")
BASE_READ_FEE = Setting("base_read_fee", "Fee for sending a crew for a move-in's read", str, "The code of a fee.")
INDUSTRIAL_FEES = Setting(
    "industrial_application_fees",
    "Industrial application fees, by greatest demand",
    _fees_by_kw,
    "A line for each: the kW from which it applies = the code of a fee.",
)


class BadApplication(Refusal):
    pass


@dataclass(frozen=True)
class Condition:
    """Something that service waits for."""

    text: str
    remedy: Link | None = None


def present_holder(service: Service) -> Service:
    """The latest in the line of services that took over from this one."""
    while taken := service.requests.filter(service__isnull=False).first():
        service = taken.service or service
    return service


def planned_service(request: RequestedService, start: date) -> Service:
    """The service that it would become, unsaved. A negotiated price stays with the customer who negotiated it."""
    application = request.application
    kept = {*PRICED_ATTRIBUTES, "traits", "electric_heat"} - {"contract_rate"}
    attributes = {name: getattr(request.former, name) for name in kept} if request.former else {}
    if request.expected_kw and request.schedule.needs_contract:
        attributes["forecast_kw"] = request.expected_kw
    service = Service(account_id=application.account_id, premises=application.premises, start_date=start)
    service.schedule = request.schedule
    for name, value in (attributes | request.attributes).items():
        setattr(service, name, Decimal(value) if isinstance(value, str) and name in _NUMBERS else value)
    return service


def suggested_deposit(application: Application, today: date) -> Suggestion:
    expected = [
        (planned_service(request, today), [Load(Decimal(used), request.expected_kw) for used in request.expected_usage])
        for request in application.requests.all()
    ]
    return suggest_for(expected, today)


def insist_on_owner(application: Application, requests: list[RequestedService], policy: Policy) -> None:
    if application.is_owners:
        return
    uses = policy.optional(OWNER_ONLY_USES, application.date) or ()
    for schedule in (request.schedule for request in requests):
        if schedule.owner_only:
            raise BadApplication(f"{schedule.name} must be in the property owner's name.", field="occupancy")
        if schedule.commodity == Commodity.WATER and {application.use, schedule.customer_class} & set(uses):
            raise BadApplication("Water for this use is billed to the owner, not to a tenant.", field="occupancy")


def industrial_fee(request: RequestedService, policy: Policy, on: date) -> str:
    """The code of its application fee, or nothing. The schedule bounds the demand that chooses the fee."""
    schedule = request.schedule
    if schedule.customer_class != CustomerClass.INDUSTRIAL or schedule.commodity != Commodity.ELECTRIC:
        return ""
    kw = max(request.expected_kw or 0, (schedule.least_average_kw or 0) + 1)
    kw = min(kw, schedule.most_average_kw or kw)
    return next((code for least, code in reversed(policy.optional(INDUSTRIAL_FEES, on) or []) if kw >= least), "")


def industrial_fee_key(request: RequestedService) -> str:
    return f"application-fee:{request.pk}"


def pays_setup_fee(application: Application, policy: Policy, on: date) -> bool:
    exempt = policy.optional(SETUP_EXEMPTIONS, on) or ()
    new_meters = all(request.former_id is None and request.meter for request in application.requests.all())
    vacant = application.occupancy == Application.Occupancy.VACANT
    return not ((vacant and "vacant" in exempt) or (new_meters and "new-meter" in exempt))


def missing_papers(application: Application, policy: Policy) -> list[str]:
    if application.agreement_id:
        return []
    papers = {
        "identity": ("proof of identity", application.account.customer.identities.exists()),
        "occupancy": ("proof of the right to occupy", bool(application.occupancy_proof)),
        "signature": ("the signed application", application.signed),
    }
    needed = policy.optional(PAPERS, application.date) or ()
    return [name for paper, (name, given) in papers.items() if paper in needed and not given]


def conditions(application: Application, today: date) -> list[Condition]:
    """All that stands between an application and its service, apart from the day and the meter."""
    if application.agreement_id:
        return []
    policy = Policy()
    papers = link("Record it", "billing:application-papers", application.pk)
    return [
        *(Condition(text, papers) for text in dict.fromkeys(_papers_and_approvals(application, policy, today))),
        *_former_debts(application, policy, today),
        *_fees(application, today),
        *_deposit(application, policy, today),
        *(Condition(text) for source in APPLICATION_CONDITIONS for text in source(application, today)),
    ]


def _papers_and_approvals(application: Application, policy: Policy, today: date) -> Iterator[str]:
    if policy.optional(PAPERS_DAYS, today) is None:
        yield from (f"We need {paper}." for paper in missing_papers(application, policy))
    for request in application.requests.filter(service=None):
        schedule = request.schedule
        if schedule.needs_contract and not application.contract_approval:
            yield f"{schedule.name} needs a contract that the Board has approved."
        if request.former is None:
            inspects = policy.optional(INSPECTION_MONTHS, today) and schedule.commodity == Commodity.ELECTRIC
            if inspects and not application.inspection:
                yield "A new electric service needs the state's inspection first."
            continue
        former = present_holder(request.former)
        if application.leave_off or not standing_disconnection(former):
            continue
        if policy.enabled(OWNER_APPROVES, today) and not (application.is_owners or application.owner_approval):
            yield "Service is off, so the owner or the owner's agent must approve turning it on."
        if not application.inspection and (
            why := inspection_needed(former, max(today, application.start_date), policy)
        ):
            yield why


def _former_debts(application: Application, policy: Policy, today: date) -> Iterator[Condition]:
    if not policy.enabled(ARRANGEMENT_FIRST, today):
        return
    for debt in former_debts(application, today):
        if debt.is_applicants and not debt.arranged:
            text = f"The {dollars(debt.amount)} on account {debt.account.number} must be paid or arranged first."
            yield Condition(text, Link("Open that account", debt.account.get_absolute_url()))


def _fees(application: Application, today: date) -> Iterator[Condition]:
    keys = [industrial_fee_key(request) for request in application.requests.all()]
    if charged := set(LedgerEntry.objects.filter(key__in=keys).values_list("pk", flat=True)):
        for debt in standing(application.account, today).debts:
            if debt.entry_id in charged:
                text = f"{dollars(debt.unpaid)} of the application fee is unpaid."
                yield Condition(text, payment_link(application.account_id, debt.entry_id))


def _deposit(application: Application, policy: Policy, today: date) -> Iterator[Condition]:
    deposits = holdings(application.account, today)
    if policy.enabled(DEPOSIT_FIRST, today):
        for holding in deposits:
            if holding.unpaid:
                text = f"{dollars(holding.unpaid)} of the deposit is unpaid."
                yield Condition(text, payment_link(application.account_id, holding.deposit.entry_id))
    planned = [planned_service(request, today) for request in application.requests.all()]
    held_to = strictest_class(planned, policy, today)
    if not held_to or (held_to == CustomerClass.COMMERCIAL and application.deposit_waiver):
        return
    ask = link("Require a deposit", "billing:require-deposit", application.account_id)
    has = total(holding.deposit.amount for holding in deposits)
    try:
        least = suggested_deposit(application, today).least
    except Refusal:
        least = ZERO
    if not has or has < least:
        amount = f" of at least {dollars(least)}" if least else ""
        yield Condition(f"This {held_to} account needs a deposit{amount}.", ask)


def payment_link(account_id: int, entry_id: int) -> Link:
    taking = link("Take the payment", "billing:take-payment", account_id)
    return Link(taking.label, f"{taking.url}?for={entry_id}")
