"""What the ledger says about falling behind and catching up."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from accounts.models.customers import Account
from billing.aging import Standing
from billing.chart import GL
from billing.models.bills import Bill
from billing.models.ledger import EntryKind, LedgerEntry, net_debit
from collections_app.models.protections import Dispute
from core.money import Money, money_sum, total


def accounts_behind(on: date) -> QuerySet[Account]:
    """Every account that is past due on a day, and a few more. It leaves out those that owe only a new bill."""
    current = Bill.objects.filter(due_date__gte=on).values("pk")
    not_yet_due = LedgerEntry.objects.filter(bill__in=current).values("pk")
    entries = (
        LedgerEntry.objects.filter(account__isnull=False, date__lte=on)
        .exclude(bill__in=current)
        .exclude(reverses__in=not_yet_due)
        .exclude(settles__in=not_yet_due)
    )
    behind = entries.order_by().values("account").annotate(owed=money_sum(net_debit(GL.RECEIVABLE))).filter(owed__gt=0)
    return Account.objects.filter(pk__in=behind.values("account"))


def ledger_mark(standing: Standing) -> int:
    return standing.postings[-1].id if standing.postings else 0


def paid_since(mark: int, standing: Standing) -> Money:
    """Payments and credits after a ledger entry, less any that were taken back or were meant for a later charge.

    A waived fee or a cancelled bill is no payment: it takes away its own debt.
    """
    taken_back = {each.reverses_id for each in standing.postings}
    return total(
        -each.receivable_change
        for each in standing.postings
        if each.id > mark
        and each.receivable_change < 0
        and each.id not in taken_back
        and each.kind != EntryKind.DONATION
        and each.bill_id is None
        and each.reverses_id is None
        and (each.settles_id or 0) <= mark
    )


def amount_disputed(disputes: Iterable[Dispute], on: date) -> Money:
    """How much of the past-due balance they set aside. A bill that is not yet due is no part of that balance."""
    return total(each.amount for each in disputes if each.bill is None or each.bill.due_date < on)
