"""What a new bill needs to know of the ledger before it, without loading the past of an account that is paid up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Max

from billing.aging import Posting
from billing.balances import standings
from billing.chart import GL
from billing.models.bills import Bill
from billing.models.ledger import LedgerEntry, net_debit
from core.money import ZERO, Money, money_sum, usd


@dataclass(frozen=True, slots=True)
class BroughtForward:
    balance: Money = ZERO
    # The balance, less what a budget plan has deferred.
    owed: Money = ZERO
    past_due: Money = ZERO
    # The account's last entry, and the last one that its last bill had seen.
    ledger_mark: int = 0
    billed_mark: int | None = None
    # The entries since then that belong to no bill.
    since: Sequence[Posting] = ()


def bring_forward(account_ids: Sequence[int], on: date) -> dict[int, BroughtForward]:
    """Three queries, and two more if any of the accounts owes. Entries count whatever their dates."""
    entries = LedgerEntry.objects.filter(account__in=account_ids)
    sums = money_sum(net_debit(GL.RECEIVABLE)), money_sum(net_debit(GL.DEFERRED))
    totals = list(entries.values_list("account").annotate(owed=sums[0], deferred=sums[1], last=Max("id")))
    marks = dict(Bill.objects.filter(account__in=account_ids).values_list("account").annotate(mark=Max("ledger_mark")))
    oldest = min((marks.get(pk, 0) for pk, *_ in totals), default=0)
    since = defaultdict(list)
    for row in entries.filter(bill=None, id__gt=oldest).order_by("id").values_list(*Posting._fields):
        if row[0] > marks.get(row[1], 0):
            since[row[1]].append(Posting._make(row))
    owing = standings([pk for pk, owed, *_ in totals if owed > 0], on, counting_later=True)
    found = {
        pk: BroughtForward(
            usd(owed + deferred), usd(owed), owing[pk].past_due if pk in owing else ZERO, last, marks.get(pk), since[pk]
        )
        for pk, owed, deferred, last in totals
    }
    return {pk: found.get(pk) or BroughtForward(billed_mark=marks.get(pk)) for pk in account_ids}
