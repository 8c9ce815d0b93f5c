"""Closed accounts and one-off invoices that stay unpaid: the warning, the referral and the costs of collection."""

from datetime import date, timedelta

from django.db import transaction

from accounts.locking import lock
from accounts.mail.letters import send_letter
from accounts.models.customers import Account
from accounts.models.documents import Document, Status
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from collections_app.afterwards.write_offs import written_off
from collections_app.arrears import accounts_behind
from collections_app.cases import Case, locked_case, work_through
from collections_app.models.debts import Cost, Referral
from collections_app.terms import NOTICE_MINIMUM
from core.figures import long_date
from core.models.audit import audit
from core.money import ZERO, Money, dollars, total
from core.refusals import Refusal
from rates.policy import Policy, Setting, whole

WARNING_DAYS = Setting("agency_warning_days", "Days from the warning until a debt may go to an agency", whole)


class NotReferable(Refusal):
    pass


def referable(case: Case) -> Money:
    """All that an account with no service has past due, or else its past-due invoices."""
    invoices = total(debt.unpaid for debt in case.standing.past_due_debts if debt.kind == EntryKind.INVOICE)
    return min(invoices, case.collectible) if case.services else case.collectible


def why_held(case: Case) -> str:
    if not referable(case):
        return "Only a closed account's past-due balance, or a past-due invoice, goes to an agency."
    if case.arrangement:
        return "A payment arrangement is being kept."
    return "A dispute is open." if case.open_disputes else case.pledge


def warn_closed_accounts(day: date, today: date) -> int:
    """A daily step. Each is warned once. Staff decide whether to warn of an open account's invoice, and to refer."""
    closed = Account.objects.filter(closed_date__isnull=False, referrals=None)
    if day < today or not closed.exists():
        return 0

    def warn_all(cases: list[Case]) -> int:
        least = Policy().get(NOTICE_MINIMUM, today)
        warned = set(Referral.objects.filter(account__in=[c.account for c in cases]).values_list("account", flat=True))
        due = [case for case in cases if referable(case) >= least and not why_held(case)]
        return len([_warn(case) for case in due if case.account.pk not in warned])

    return work_through(accounts_behind(today).filter(pk__in=closed), today, warn_all)


@transaction.atomic
def warn(account: Account, today: date) -> Referral:
    case = locked_case(account.pk, today)
    if why := why_held(case):
        raise NotReferable(why)
    return account.referrals.open().first() or _warn(case)


@transaction.atomic
def refer(account: Account, agency: str, fee: Money, today: date) -> Referral:
    case = locked_case(account.pk, today)
    referral = account.referrals.open().first()
    if referral is None:
        raise NotReferable("The customer must be warned first.")
    if referral.referred_date:
        raise NotReferable(f"It was referred on {long_date(referral.referred_date)}.")
    if why := why_held(case):
        raise NotReferable(why)
    if today < referral.earliest_date:
        raise NotReferable(f"The warning gives the customer until {long_date(referral.earliest_date)}.")
    if Document.objects.filter(key=referral.warning_key, status=Status.WAITING).exists():
        raise NotReferable("The warning has not been printed and mailed.")
    if fee > (amount := referable(case)):
        raise NotReferable(f"The fee cannot be more than the debt, {dollars(amount)}.", field="fee")
    referral.referred_date, referral.agency, referral.amount, referral.fee = today, agency, amount, fee
    referral.save()
    if fee:
        add_cost(account, Cost.AGENCY_FEE, fee, today, key=f"referral:{referral.pk}")
    return referral


@transaction.atomic
def add_cost(account: Account, cost: Cost, amount: Money, today: date, *, key: str, basis: str = "") -> None:
    """Due at once. Meterbook works out no interest of its own: the amount is as entered."""
    if amount <= ZERO:
        raise NotReferable("The amount must be more than $0.00.", field="amount")
    for charged in post([_charge(account, cost, amount, today, key)]):
        audit(f"Charged a cost of collection: {charged}. {basis}".strip(), account_id=account.pk)


@transaction.atomic
def close_referral(referral: Referral, outcome: str, on: date) -> None:
    lock(referral.account)
    referral.refresh_from_db()
    if referral.closed_date is None:
        referral.closed_date, referral.outcome = on, outcome[:200]
        referral.save()


def still_to_collect(case: Case) -> Money:
    """A write-off is the utility's own bookkeeping, and leaves the debt with the agency."""
    if not case.services:
        return max(case.standing.owed + written_off(case.standing), ZERO)
    return total(
        debt.unpaid for debt in case.standing.debts if debt.kind == EntryKind.INVOICE or debt.code in Cost.values
    )


def close_if_paid(case: Case) -> None:
    if not still_to_collect(case) and (referral := case.account.referrals.open().first()):
        close_referral(referral, "Paid.", case.today)


def _warn(case: Case) -> Referral:
    today = case.today
    earliest = today + timedelta(Policy().get(WARNING_DAYS, today))
    referral = Referral.objects.create(
        account=case.account, warned_date=today, warned_amount=referable(case), earliest_date=earliest
    )
    title = "Your unpaid balance may go to a collection agency"
    context = {"referral": referral}
    send_letter(
        case.account,
        "documents/agency_warning.html",
        context,
        kind="notice",
        title=title,
        on=today,
        key=referral.warning_key,
    )
    return referral


def _charge(account: Account, cost: Cost, amount: Money, today: date, key: str) -> LedgerEntry:
    return entry(
        debit=GL.RECEIVABLE,
        credit=GL.FEE_REVENUE,
        amount=amount,
        kind=EntryKind.FEE,
        code=cost.value,
        description=cost.label,
        date=today,
        due_date=today,
        account=account,
        key=key,
    )
