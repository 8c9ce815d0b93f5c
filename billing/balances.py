"""Balances, read from the ledger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from accounts.models.customers import Account
from billing.aging import BillMark, Posting, Standing, age
from billing.chart import CUSTOMER_BALANCE, GL
from billing.models.bills import Bill
from billing.models.ledger import LedgerEntry, net_debit
from core.batches import batches
from core.money import Money, money_sum, usd


def standings(account_ids: Iterable[int], on: date, *, counting_later: bool = False) -> dict[int, Standing]:
    """Two queries for up to a few thousand accounts. Entries dated after `on` count only if asked."""
    account_ids = list(account_ids)
    dated = {} if counting_later else {"date__lte": on}
    postings: dict[int, list[Posting]] = defaultdict(list)
    entries = LedgerEntry.objects.filter(account__in=account_ids, **dated).order_by("id")
    for row in entries.values_list(*Posting._fields):
        postings[row[1]].append(Posting._make(row))
    bills: dict[int, list[BillMark]] = defaultdict(list)
    posted = Bill.objects.filter(account__in=account_ids, **dated).order_by("id")
    for row in posted.values_list("account_id", *BillMark._fields):
        bills[row[0]].append(BillMark._make(row[1:]))
    return {account_id: age(postings[account_id], bills[account_id], on) for account_id in account_ids}


def standing(account: Account, on: date) -> Standing:
    return standings([account.pk], on)[account.pk]


def shown_standing(account: Account, on: date) -> Standing:
    """With every entry, whatever its date. It is remembered on the account, so it suits only pages that read."""
    if "_standing" not in vars(account):
        vars(account)["_standing"] = standings([account.pk], on, counting_later=True)[account.pk]
    found: Standing = vars(account)["_standing"]
    return found


def each_standing(accounts: QuerySet[Account], on: date) -> Iterator[tuple[Account, Standing]]:
    """Any number of accounts, in level memory."""
    for batch in batches(accounts.iterator(), 500):
        found = standings((account.pk for account in batch), on)
        yield from ((account, found[account.pk]) for account in batch)


def held_in(entries: QuerySet[LedgerEntry], *books: GL) -> Money:
    """The debit balance that some entries leave in some general-ledger accounts."""
    return usd(entries.aggregate(net=money_sum(net_debit(*books)))["net"])


def balance_column(account: str = "pk") -> Coalesce:
    """An annotation: the balance of the account at that path, as a decimal."""
    entries = LedgerEntry.objects.filter(account=OuterRef(account)).order_by().values("account")
    return Coalesce(Subquery(entries.annotate(net=money_sum(net_debit(*CUSTOMER_BALANCE))).values("net")), Decimal(0))


def accounts_owing(on: date) -> QuerySet[Account]:
    """Those that could be past due on a day. Narrow to these before aging many accounts."""
    entries = LedgerEntry.objects.filter(account__isnull=False, date__lte=on).order_by().values("account")
    owing = entries.annotate(owed=money_sum(net_debit(GL.RECEIVABLE))).filter(owed__gt=0)
    return Account.objects.filter(pk__in=owing.values("account"))
