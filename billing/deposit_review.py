"""Deposits come up for credit once their accounts have been in good standing for long enough."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.locking import lock
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.services import Disconnection, Service
from accounts.models.work import WorkItem
from accounts.work import raise_work
from billing.approvals import refuse_own_account
from billing.balances import standing
from billing.deposit_terms import BadDeposit, strictest_class
from billing.deposits import Holding, each_holding, release_deposit, review_key
from billing.models.deposits import Deposit
from billing.payment_record import missed_due_dates
from core.duties import Duty, may
from core.figures import long_date
from core.periods import DAY, add_months
from core.refusals import Refusal
from rates.models.schedules import CustomerClass
from rates.policy import MissingFigure, Policy, Setting, whole

GOOD_MONTHS = Setting("deposit_good_months", "Months in good standing after which a deposit is credited", whole)
COMMERCIAL_GOOD_MONTHS = Setting(
    "commercial_deposit_good_months", "Months in good standing after which a commercial deposit may be credited", whole
)
LATE_PAYMENTS = Setting("good_standing_late_payments", "Due dates that an account in good standing may miss", whole)


@dataclass(frozen=True)
class Outlook:
    """When a deposit comes up for credit if the account pays on time from now on, and why."""

    explanation: str
    day: date | None = None
    # Whether a person decides, rather than the daily job.
    discretionary: bool = False


def outlook(holding: Holding, services: Iterable[Service], policy: Policy) -> Outlook:
    """`services` are the account's, with their schedules and disconnections."""
    today, services = holding.standing.on, list(services)
    held_to = strictest_class(services, policy, today)
    if held_to == CustomerClass.INDUSTRIAL:
        return Outlook("An industrial deposit is held until service ends.")
    paid = holding.paid_date()
    if paid is None:
        return Outlook("Its time in good standing starts once it is paid in full.")
    months = policy.get(COMMERCIAL_GOOD_MONTHS if held_to else GOOD_MONTHS, today)
    missed = missed_due_dates(holding.standing, max(paid, add_months(today, -months)))
    lapses = missed[: max(len(missed) - policy.get(LATE_PAYMENTS, today), 0)]
    lapses += [
        off.on_date or today
        for service in services
        for off in service.disconnections.all()
        if off.cause == Disconnection.Cause.NONPAYMENT
    ]
    start = max([paid, *(day + DAY for day in lapses)])
    day = add_months(start, months)
    if day <= today and holding.standing.past_due:
        return Outlook("It comes up for credit once nothing is past due.")
    # The former system's record of payments is not here to be judged.
    unseen = holding.deposit.entry.date > add_months(max(day, today), -months)
    discretionary = bool(held_to) or (holding.deposit.reason == Deposit.Reason.CONVERTED and unseen)
    fate = "comes up for review" if discretionary else "is credited"
    why = f"It {fate} on {long_date(day)}, after {months} months in good standing from {long_date(start)}."
    return Outlook(why, day, discretionary)


def outlook_text(holding: Holding, services: Iterable[Service], policy: Policy) -> str:
    try:
        return outlook(holding, services, policy).explanation
    except MissingFigure as refusal:
        return str(refusal)


def review_deposits(today: date) -> int:
    """Credit the deposits that policy says are credited, and put the others before staff."""
    policy = Policy()
    deposits = Deposit.objects.standing().filter(account__closed_date=None).select_related("account", "entry")
    try:
        deposits = deposits.filter(date__lte=add_months(today, -policy.get(GOOD_MONTHS, today)))
    except MissingFigure:
        return 0
    deposits = deposits.prefetch_related("account__services__schedule", "account__services__disconnections")
    return sum(_review(holding, policy) for holding in each_holding(deposits, today))


@transaction.atomic
def release_by_hand(deposit: Deposit, reason: str, today: date, *, by: User) -> None:
    """One that policy requires is released before its time only by a manager."""
    account, policy = deposit.account, Policy()
    lock(account)
    refuse_own_account(by, account)
    services = list(account.services.all())
    if not may(by, Duty.APPROVE) and (held_to := strictest_class(services, policy, today)):
        due = outlook(Holding(deposit, standing(account, today)), services, policy)
        if due.day is None or due.day > today:
            raise BadDeposit(f"Only a manager may release this {held_to} deposit early. {due.explanation}")
    release_deposit(deposit, reason, today)


def _review(holding: Holding, policy: Policy) -> bool:
    deposit, today = holding.deposit, holding.standing.on
    try:
        due = outlook(holding, deposit.account.services.all(), policy)
        if due.day is None or due.day > today:
            return False
        if not due.discretionary:
            return _credit(deposit, policy, today)
        detail = f"{due.explanation} Decide whether to credit it."
    except Refusal as refusal:
        detail = str(refusal)
    key = review_key(deposit)
    if WorkItem.objects.filter(key=key).exists():
        return False
    item = {"title": "A deposit is up for credit", "detail": detail, "url": deposit.get_absolute_url()}
    raise_work([WorkItem(key=key, account=deposit.account, date=today, duty=Duty.ADJUST, **item)])
    return True


@transaction.atomic
def _credit(deposit: Deposit, policy: Policy, today: date) -> bool:
    """Judged again under the lock, as a payment may have been returned meanwhile."""
    account = deposit.account
    lock(account)
    due = outlook(Holding(deposit, standing(account, today)), account.services.all(), policy)
    if due.day is None or due.day > today or not account.deposits.standing().filter(pk=deposit.pk).exists():
        return False
    release_deposit(deposit, "The account has been in good standing.", today)
    send_letter(
        account,
        "documents/deposit_credited.html",
        {"deposit": deposit},
        kind="letter",
        title="Your deposit has been credited",
        on=today,
        key=f"deposit-credited:{deposit.pk}",
        channel=preferred_channel(account),
    )
    return True
