"""Paying back a credit balance: asked for, approved, issued, and then cashed or left unclaimed."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from accounts.locking import lock
from accounts.models.customers import Account
from billing.approvals import Approvable, ask_approval, grounds_for_approval
from billing.balances import standings
from billing.chart import GL
from billing.ledger import entry, post, reversal
from billing.models.credits import Approval, Refund
from billing.models.ledger import EntryKind, LedgerEntry
from core.money import ZERO, Money, dollars, total
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy, Setting, money, whole

Status = Refund.Status
OUTSTANDING = (Status.PAYABLE, Status.ISSUED)

LIMIT = Setting(
    "refund_approval_limit",
    "Refunds that one person may make",
    money,
    "In dollars, on one account in a calendar month. Above it a second person approves.",
)
UNCLAIMED_MONTHS = Setting("refund_unclaimed_months", "Months after which a refund is unclaimed property", whole)


class NoSuchCredit(Refusal):
    pass


class WrongStep(Refusal):
    pass


def refundable(account: Account, on: date) -> Money:
    """The account's credit, less the refunds that wait for approval."""
    waiting = total(refund.amount for refund in account.refunds.filter(status=Status.WAITING))
    return max(_credit(account, on) - waiting, ZERO)


@transaction.atomic
def request_refund(
    account: Account,
    on: date,
    *,
    reason: str,
    by: User | None,
    key: str,
    amount: Money | None = None,
    payee: str = "",
    address: str = "",
) -> Refund:
    """By default the whole credit, to the holders, at the account's address."""
    lock(account)
    if first := Refund.objects.filter(key=key).first():
        return first
    credit = refundable(account, on)
    if not credit:
        raise NoSuchCredit("The account has no credit to refund.")
    amount = credit if amount is None else amount
    if not ZERO < amount <= credit:
        raise NoSuchCredit(f"From $0.01 to {dollars(credit)} can be refunded.", field="amount")
    payee, address = payee or holders_of(account), address or "\n".join(account.address_lines)
    refund = Refund(key=key, account=account, date=on, amount=amount, payee=payee, address=address, reason=reason)
    if grounds := _grounds(refund):
        refund.approval = ask_approval(
            APPROVABLE.kind, account, on, summary=str(refund), reason=reason, grounds=grounds, by=by
        )
        refund.save()
    else:
        _make_payable(refund, on)
    return refund


@transaction.atomic
def issue_refund(refund: Refund, check_number: str, on: date) -> Refund:
    refund = _at_step(refund, Status.PAYABLE)
    if Refund.objects.filter(check_number=check_number).exclude(check_number="").exists():
        raise WrongStep(f"Check {check_number} has been used for another refund.", field="check_number")
    refund.paid_entry = _pay_out(refund, on, f"Refund check {check_number}")
    refund.status, refund.check_number, refund.offered_date = Status.ISSUED, check_number, on
    refund.save()
    return refund


@transaction.atomic
def mark_cashed(refund: Refund, on: date) -> Refund:
    return _end(_at_step(refund, Status.ISSUED), Status.CASHED, on)


@transaction.atomic
def cancel_refund(refund: Refund, on: date) -> Refund:
    """Put the credit back on the account, as when a check is lost and stopped."""
    refund = _at_step(refund, *OUTSTANDING)
    post(reversal(each, on, f"Cancelled: {each.description}") for each in (refund.paid_entry, refund.entry) if each)
    return _end(refund, Status.CANCELLED, on)


def unclaimed_refunds(on: date) -> QuerySet[Refund]:
    since = add_months(on, -Policy().get(UNCLAIMED_MONTHS, on))
    return Refund.objects.filter(status__in=OUTSTANDING, offered_date__lte=since)


@transaction.atomic
def remit_to_state(refund: Refund, on: date) -> Refund:
    """An uncashed check comes back into the bank's balance, and the same amount goes out to the state."""
    refund = _at_step(refund, *OUTSTANDING)
    if not unclaimed_refunds(on).filter(pk=refund.pk).exists():
        raise WrongStep("This refund has not been unclaimed for long enough to go to the state.")
    if refund.paid_entry:
        post([reversal(refund.paid_entry, on, f"Uncashed: {refund.paid_entry.description}")])
    refund.paid_entry = _pay_out(refund, on, "Unclaimed refund sent to the state")
    return _end(refund, Status.REMITTED, on)


def holders_of(account: Account) -> str:
    return " and ".join(holder.name for holder in account.holders)[:250]


def _credit(account: Account, on: date) -> Money:
    # What a budget plan holds for later months is not the customer's until the plan is settled.
    standing = standings([account.pk], on, counting_later=True)[account.pk]
    return -max(standing.balance, standing.owed)


def _grounds(refund: Refund) -> str:
    account, on = refund.account, refund.date
    if refund.payee != holders_of(account):
        return "It is payable to someone other than the account’s holders."
    unapproved = account.refunds.filter(approval=None, date__gte=on.replace(day=1)).exclude(status=Status.CANCELLED)
    earlier = total(each.amount for each in unapproved)
    return grounds_for_approval(account, refund.amount, earlier=earlier, limit=Policy().get(LIMIT, on))


def _make_payable(refund: Refund, on: date) -> None:
    if (credit := _credit(refund.account, on)) < refund.amount:
        raise NoSuchCredit(f"The credit is now {dollars(max(credit, ZERO))}. Decline this, and ask again for that.")
    # Due at once, so that the credit settles it ahead of any later charge.
    taken_off = entry(
        debit=GL.RECEIVABLE,
        credit=GL.REFUNDS_PAYABLE,
        amount=refund.amount,
        kind=EntryKind.REFUND,
        description="Refund of credit",
        date=on,
        due_date=on,
        account=refund.account,
    )
    [refund.entry] = post([taken_off])
    refund.status, refund.offered_date = Status.PAYABLE, on
    refund.save()


def _pay_out(refund: Refund, on: date, description: str) -> LedgerEntry:
    paid = entry(
        debit=GL.REFUNDS_PAYABLE,
        credit=GL.CASH,
        amount=refund.amount,
        kind=EntryKind.REFUND,
        description=description,
        date=on,
        account=refund.account,
    )
    return post([paid])[0]


def _at_step(refund: Refund, *steps: Refund.Status) -> Refund:
    lock(refund.account)
    refund = Refund.objects.get(pk=refund.pk)
    if refund.status not in steps:
        raise WrongStep(f"That cannot be done now. The refund’s status is: {refund.get_status_display().lower()}.")
    return refund


def _end(refund: Refund, status: Refund.Status, on: date) -> Refund:
    refund.status, refund.ended_date = status, on
    refund.save()
    return refund


def _decline(approval: Approval, on: date) -> None:
    _end(approval.refund, Status.DECLINED, on)


APPROVABLE = Approvable("refund", approved=lambda approval, on: _make_payable(approval.refund, on), declined=_decline)
