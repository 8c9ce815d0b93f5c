"""Credits and charges made by hand, and waived fees. Each carries a reason."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from accounts.locking import lock
from accounts.models.customers import Account
from billing.approvals import Approvable, ask_approval, grounds_for_approval
from billing.chart import GL
from billing.fees import fees_charged
from billing.ledger import entry, post, reversal
from billing.models.credits import Adjustment, Approval
from billing.models.ledger import EntryKind, LedgerEntry
from core.money import Money, total
from core.refusals import Refusal
from rates.policy import Policy, Setting, money

LIMIT = Setting(
    "adjustment_approval_limit",
    "Adjustments that one person may make",
    money,
    "In dollars, on one account in a calendar month. Above it a second person approves.",
)


class BadAdjustment(Refusal):
    pass


def adjust(
    account: Account,
    amount: Money,
    on: date,
    *,
    description: str,
    reason: str,
    by: User | None,
    key: str,
    fund: str = "",
) -> Adjustment:
    """A negative amount is a credit. It posts at once, or else when its `approval` is given."""
    if not amount:
        raise BadAdjustment("An adjustment cannot be $0.00.", field="amount")
    asked = Adjustment(
        key=key, account=account, date=on, amount=amount, description=description, reason=reason, fund=fund
    )
    return _ask(asked, by)


def waive_fee(fee: LedgerEntry, on: date, *, reason: str, by: User | None, key: str) -> Adjustment:
    """Reverse a fee, under the same limits as any other credit."""
    assert fee.account is not None
    description = f"Waived: {fee.description}"[:120]
    asked = Adjustment(
        key=key, account=fee.account, date=on, amount=-fee.amount, description=description, reason=reason, waives=fee
    )
    return _ask(asked, by)


def waivable_fees(account: Account) -> QuerySet[LedgerEntry]:
    fees = fees_charged().filter(account=account, kind=EntryKind.FEE, bill=None)
    return fees.exclude(waivers__approval__status=Approval.Status.WAITING).order_by("-date", "-id")


@transaction.atomic
def _ask(adjustment: Adjustment, by: User | None) -> Adjustment:
    account, on = adjustment.account, adjustment.date
    if not adjustment.reason.strip():
        raise BadAdjustment("Give the reason.", field="reason")
    lock(account)
    if first := Adjustment.objects.filter(key=adjustment.key).first():
        return first
    if adjustment.waives_id and not waivable_fees(account).filter(pk=adjustment.waives_id).exists():
        raise BadAdjustment("That fee has been waived, or its waiver is waiting for approval.")
    unapproved = account.adjustments.filter(approval=None, date__gte=on.replace(day=1))
    earlier = total(abs(each.amount) for each in unapproved)
    if grounds := grounds_for_approval(account, abs(adjustment.amount), earlier=earlier, limit=Policy().get(LIMIT, on)):
        adjustment.approval = ask_approval(
            APPROVABLE.kind, account, on, summary=str(adjustment), reason=adjustment.reason, grounds=grounds, by=by
        )
        adjustment.save()
    else:
        _post(adjustment, on)
    return adjustment


def _post(adjustment: Adjustment, on: date) -> None:
    if adjustment.waives:
        change = reversal(adjustment.waives, on, adjustment.description)
    else:
        change = entry(
            debit=GL.RECEIVABLE,
            credit=GL.ADJUSTMENTS,
            amount=adjustment.amount,
            kind=EntryKind.ADJUSTMENT,
            description=adjustment.description,
            date=on,
            fund=adjustment.fund,
            account=adjustment.account,
        )
    [adjustment.entry] = post([change])
    adjustment.save()


APPROVABLE = Approvable("adjustment", approved=lambda approval, on: _post(approval.adjustment, on))
