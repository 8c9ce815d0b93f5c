"""Set-off between one customer's accounts."""

from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from accounts.locking import lock_accounts
from accounts.models.customers import Account
from billing.balances import standings
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from billing.refunds import refundable
from core.models.audit import audit
from core.money import ZERO, Money, dollars
from core.refusals import Refusal
from rates.policy import Policy, Setting, flag

WITHOUT_CONSENT = Setting("setoff_without_consent", "The utility may set off accounts without being asked", flag)


class CannotSetOff(Refusal):
    pass


def other_accounts(account: Account) -> QuerySet[Account]:
    """Those that share a holder with this one."""
    return Account.objects.held_by(account.holders).exclude(pk=account.pk).select_related("customer")


def movable(account: Account, on: date) -> Money:
    """Its credit, as a negative amount, or else its debt if it is closed. An open account keeps its own debt."""
    if credit := refundable(account, on):
        return -credit
    return max(_owed(account, on), ZERO) if account.closed_date else ZERO


@transaction.atomic
def set_off(
    source: Account, target: Account, amount: Money, on: date, *, consented: bool, reason: str, key: str
) -> None:
    """Move some of the source's credit, or of its closed debt, to the target."""
    lock_accounts([source.pk, target.pk])
    if LedgerEntry.objects.filter(key=f"{key}:out").exists():
        return
    if not other_accounts(source).contains(target):
        raise CannotSetOff("The two accounts have no holder in common.", field="target")
    most = movable(source, on)
    if not most:
        raise CannotSetOff("Only a credit, or the debt of a closed account, can be moved.")
    if not consented:
        if not Policy().enabled(WITHOUT_CONSENT, on):
            raise CannotSetOff("Here accounts are set off only when the customer asks.", field="consented")
        if most < ZERO and amount > (owed := max(_owed(target, on), ZERO)):
            raise CannotSetOff(f"Account {target.number} owes {dollars(owed)}. More needs consent.", field="amount")
    if not ZERO < amount <= abs(most):
        raise CannotSetOff(f"From $0.01 to {dollars(abs(most))} can be moved.", field="amount")
    moved, what = (-amount, "Credit") if most < ZERO else (amount, "Balance")
    # A debt falls due with its new account's next bill, so that it brings no fee or notice unannounced.
    post(
        [
            _entry(source, -moved, f"{what} moved to account {target.number}", on, f"{key}:out", due_date=on),
            _entry(target, moved, f"{what} moved from account {source.number}", on, f"{key}:in"),
        ]
    )
    for account in (source, target):
        action = f"Set off {dollars(amount)} from account {source.number} to account {target.number}. {reason}"
        audit(action, account_id=account.pk)


def _owed(account: Account, on: date) -> Money:
    return standings([account.pk], on, counting_later=True)[account.pk].owed


def _entry(
    account: Account, change: Money, description: str, on: date, key: str, due_date: date | None = None
) -> LedgerEntry:
    return entry(
        debit=GL.RECEIVABLE,
        credit=GL.TRANSFERS,
        amount=change,
        kind=EntryKind.TRANSFER,
        description=description,
        date=on,
        due_date=due_date,
        account=account,
        key=key,
    )
