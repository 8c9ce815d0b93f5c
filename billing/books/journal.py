"""The general ledger: its trial balance, and its journal and balances by fund."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from billing.books.shares import shared_entries
from billing.models.books import FundCode
from billing.models.ledger import EntryKind, LedgerAccount, LedgerEntry
from core.money import ZERO, Money, money_sum, usd
from core.reports import Asked

Row = tuple[object, ...]


def entries_in(asked: Asked) -> QuerySet[LedgerEntry]:
    return LedgerEntry.objects.filter(date__gte=asked.period.start, date__lte=asked.today)


def side_totals(entries: QuerySet[LedgerEntry]) -> dict[str, tuple[Money, Money]]:
    """The debits and the credits of every general-ledger account, by its key."""
    sums: dict[str, list[Decimal]] = {
        key: [Decimal(0)] * 2 for key in LedgerAccount.objects.values_list("pk", flat=True)
    }
    for debit, credit, amount in entries.order_by().values_list("debit", "credit").annotate(sum=money_sum("amount")):
        sums[debit][0] += amount
        sums[credit][1] += amount
    return {key: (usd(debits), usd(credits)) for key, (debits, credits) in sums.items()}


def trial_balance(asked: Asked) -> Iterator[Row]:
    totals = side_totals(entries_in(asked))
    for books in LedgerAccount.objects.all():
        debits, credits = totals[books.key]
        yield books.code, books.name, *_sides(debits - credits)


def fund_balances(asked: Asked) -> dict[tuple[str, str], Money]:
    """The net debit of each fund and general-ledger account."""
    net: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for (_, fund, _, books), amount in _postings(asked).items():
        net[fund, books] += amount
    return {place: usd(amount) for place, amount in net.items()}


def fund_trial_balance(asked: Asked) -> list[Row]:
    chart = _Chart()
    balances = fund_balances(asked).items()
    return sorted((fund, *chart.entry(fund, books), *_sides(net)) for (fund, books), net in balances if net)


def journal(asked: Asked) -> list[Row]:
    """One balanced journal entry for each day, fund and kind of posting."""
    chart = _Chart()
    return sorted(
        (day, fund, EntryKind(kind).label, *chart.entry(fund, books), *_sides(usd(net)))
        for (day, fund, kind, books), net in _postings(asked).items()
        if net
    )


@transaction.atomic
def set_fund_codes(books: LedgerAccount, codes: Mapping[str, str]) -> None:
    """A blank code puts that fund back on the common one."""
    for fund, code in codes.items():
        if code:
            FundCode.objects.update_or_create(books=books, fund=fund, defaults={"code": code})
        elif own := books.fund_codes.filter(fund=fund).first():
            own.delete()


class _Chart:
    def __init__(self) -> None:
        self.accounts = LedgerAccount.objects.in_bulk()
        self.own = {(each.fund, each.books_id): each.code for each in FundCode.objects.all()}

    def entry(self, fund: str, key: str) -> tuple[str, str]:
        books = self.accounts[key]
        return self.own.get((fund, key), books.code), books.name


def _postings(asked: Asked) -> dict[tuple[date, str, str, str], Decimal]:
    """Net debits by day, fund, kind and general-ledger account."""
    net: dict[tuple[date, str, str, str], Decimal] = defaultdict(Decimal)
    for entry, shares in shared_entries():
        if asked.covers(entry.date):
            for fund, amount in shares.items():
                net[entry.date, fund, entry.kind, entry.debit_id] += amount
                net[entry.date, fund, entry.kind, entry.credit_id] -= amount
    return net


def _sides(net_debit: Money) -> tuple[Money, Money]:
    return max(net_debit, ZERO), max(-net_debit, ZERO)
