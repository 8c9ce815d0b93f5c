"""Writing off a closed account's debt, and recovering it if the money comes after all."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.models.customers import Account
from billing.aging import Standing
from billing.approvals import Approvable, ask_approval, refuse_own_account
from billing.chart import GL
from billing.ledger import entry, first_open_day, post
from billing.models.credits import Approval
from billing.models.ledger import EntryKind, LedgerEntry
from collections_app.cases import Case, load_case, locked_case
from collections_app.models.debts import WriteOff
from core.models.audit import audit
from core.money import ZERO, Money, dollars, total
from core.refusals import Refusal

RECOVERY = "recovery"


class BadWriteOff(Refusal):
    pass


def written_off(standing: Standing) -> Money:
    """What has been written off and not recovered."""
    return -total(each.receivable_change for each in standing.postings if each.kind == EntryKind.WRITE_OFF)


@transaction.atomic
def ask_write_off(account: Account, reason: str, today: date, *, by: User) -> WriteOff:
    """Every write-off waits for a second person."""
    case = locked_case(account.pk, today)
    refuse_own_account(by, account)
    _insist_on_bad_debt(case)
    if waiting := account.write_offs.filter(approval__status=Approval.Status.WAITING).first():
        return waiting
    amount = case.standing.owed
    summary, grounds = f"Write off {dollars(amount)}", "Every write-off needs approval."
    approval = ask_approval(APPROVABLE.kind, account, today, summary=summary, reason=reason, grounds=grounds, by=by)
    return WriteOff.objects.create(account=account, amount=amount, approval=approval)


def recover(case: Case) -> None:
    """A credit on an account that was written off goes to the old debt, and is not refunded."""
    amount = min(-case.standing.owed, written_off(case.standing))
    if amount > ZERO:
        on = max(case.today, first_open_day())
        post([_entry(case.account, -amount, on, "Recovered: debt written off earlier", code=RECOVERY)])
        audit(f"Recovered {dollars(amount)} that had been written off", account_id=case.account.pk)


def _insist_on_bad_debt(case: Case) -> None:
    if case.services:
        raise BadWriteOff("Only an account with no service can be written off.")
    if case.standing.owed <= ZERO:
        raise BadWriteOff("Nothing is owed.")
    if case.arrangement:
        raise BadWriteOff("A payment arrangement is being kept.")


def _write_off(approval: Approval, on: date) -> None:
    """No more than was approved, and no more than is still owed."""
    case = load_case(approval.account_id, on)
    _insist_on_bad_debt(case)
    amount = min(WriteOff.objects.get(approval=approval).amount, case.standing.owed)
    post([_entry(case.account, amount, on, "Written off", key=f"write-off:{approval.pk}")])


def _entry(account: Account, amount: Money, on: date, description: str, **fields: str) -> LedgerEntry:
    return entry(
        debit=GL.BAD_DEBT,
        credit=GL.RECEIVABLE,
        amount=amount,
        kind=EntryKind.WRITE_OFF,
        description=description,
        date=on,
        # A recovery is owed already, so it is due at once if its payment is dishonored.
        due_date=on if amount < ZERO else None,
        account=account,
        **fields,
    )


APPROVABLE = Approvable("write-off", approved=_write_off)
