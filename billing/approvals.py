"""A second person's approval, for money that one person should not give away alone."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.locking import lock
from accounts.models.customers import Account
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.models.credits import Approval
from core.duties import Duty, insist_on
from core.hooks import Hook
from core.money import Money, dollars
from core.refusals import Refusal


class NeedsSecondPerson(Refusal):
    pass


class AlreadyDecided(Refusal):
    pass


@dataclass(frozen=True)
class Approvable:
    """What happens to one kind of request once it is decided. Each is called with the account locked."""

    kind: str
    approved: Callable[[Approval, date], None]
    declined: Callable[[Approval, date], None] = lambda approval, on: None


APPROVABLES: Hook[Approvable] = Hook()


def grounds_for_approval(account: Account, amount: Money, *, earlier: Money, limit: Money) -> str:
    """Blank if one person may act alone. `earlier` is this month's, so that small pieces add up."""
    if any(holder.staff_member_id for holder in account.holders):
        return "The account is held by a member of staff."
    if amount > limit:
        return f"It is above the limit of {dollars(limit)}."
    if amount + earlier > limit:
        return f"With {dollars(earlier)} earlier this month, it is above the limit of {dollars(limit)}."
    return ""


def refuse_own_account(user: User, account: Account) -> None:
    if any(holder.staff_member_id == user.pk for holder in account.holders):
        raise NeedsSecondPerson(f"Account {account.number} is your own, so a colleague must do this.")


def ask_approval(
    kind: str, account: Account, on: date, *, summary: str, reason: str, grounds: str, by: User | None
) -> Approval:
    approval = Approval.objects.create(
        kind=kind, account=account, date=on, summary=summary[:200], reason=reason, grounds=grounds, asked_by=by
    )
    item = WorkItem(
        key=_work_key(approval),
        account=account,
        date=on,
        title=f"Approve or decline: {summary}"[:200],
        detail=grounds,
        duty=Duty.APPROVE,
        url=approval.get_absolute_url(),
    )
    raise_work([item])
    return approval


@transaction.atomic
def decide(approval: Approval, on: date, *, approve: bool, by: User, note: str = "") -> Approval:
    insist_on(by, Duty.APPROVE)
    lock(approval.account)
    approval = Approval.objects.get(pk=approval.pk)
    if approval.status != Approval.Status.WAITING:
        raise AlreadyDecided(f"This was already {approval.status}.")
    refuse_own_account(by, approval.account)
    if approve and by == approval.asked_by:
        raise NeedsSecondPerson("You asked for this, so someone else must approve it.")
    if not approve and not note:
        raise Refusal("Say why it is declined.", field="note")
    approval.status = Approval.Status.APPROVED if approve else Approval.Status.DECLINED
    approval.decided_by, approval.decided_date, approval.note = by, on, note
    approval.save()
    approvable = next(each for each in APPROVABLES if each.kind == approval.kind)
    (approvable.approved if approve else approvable.declined)(approval, on)
    finish_work([_work_key(approval)], approval.get_status_display())
    return approval


def _work_key(approval: Approval) -> str:
    return f"approval:{approval.pk}"
