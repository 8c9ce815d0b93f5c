"""Shares each ledger entry among the funds.

A bill's entries name their fund. A payment, fee or refund names none, and is shared by the first rule that fits:

1. A reversal is shared as its entry was, and a payment for one charge as that charge was.
2. A donation, and an entry with no customer, belong to the general fund.
3. What draws down something that the funds hold for the customer is shared in proportion to what each holds.
4. The rest is shared as the customer's last bill was or, before there is one, equally among their services' funds.

Both sides of an entry are shared alike, so every fund balances. An entry's shares depend only on what was posted
before it, so they do not change afterwards.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date as Day  # noqa: N812  A field here is called `date`.
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from accounts.models.services import Service
from billing.books.funds import GENERAL
from billing.chart import GL
from billing.models.ledger import EntryKind, LedgerEntry
from core.batches import batches
from core.money import split, usd
from core.periods import month_of

# By fund.
Shares = dict[str, Decimal]

# What the funds can hold for a customer. An entry that touches two follows the first.
HELD = (GL.INVOICED, GL.DEPOSITS, GL.REFUNDS_PAYABLE, GL.ADVANCES, GL.DEFERRED, GL.RECEIVABLE)
_FOR_SERVICE = (EntryKind.BILL, EntryKind.PREPAY)
_TAKES_A_CREDIT = (EntryKind.REFUND, EntryKind.TRANSFER)


class Entry(NamedTuple):
    id: int
    account_id: int | None
    date: Day
    debit_id: str
    credit_id: str
    amount: Decimal
    fund: str
    kind: str
    bill_id: int | None
    reverses_id: int | None
    settles_id: int | None


def shared_entries() -> Iterator[tuple[Entry, Shares]]:
    """Every entry, an account at a time and in level memory."""
    rows = LedgerEntry.objects.order_by("account_id", "id").values_list(*Entry._fields)
    by_account = groupby(map(Entry._make, rows.iterator()), key=lambda each: each.account_id)
    for batch in batches(((account_id, list(entries)) for account_id, entries in by_account), 500):
        services = _service_funds([account_id for account_id, _ in batch if account_id])
        for account_id, entries in batch:
            holdings = _Holdings(services[account_id])
            yield from ((each, holdings.share(each)) for each in entries)


class _Holdings:
    """What each fund holds for one customer, as their entries are read in order."""

    def __init__(self, services: Sequence[tuple[Day, str]]) -> None:
        self.services = services
        self.held: dict[str, Shares] = defaultdict(lambda: defaultdict(Decimal))
        self.shared: dict[int | None, Shares] = {}
        self.last_bill: Shares = {}
        self.last_bill_id: int | None = None

    def share(self, entry: Entry) -> Shares:
        shares = self.shared[entry.id] = self._shares(entry)
        for fund, amount in shares.items():
            self.held[entry.debit_id][fund] += amount
            self.held[entry.credit_id][fund] -= amount
        if entry.fund and entry.kind in _FOR_SERVICE and entry.debit_id == GL.RECEIVABLE and not entry.reverses_id:
            if entry.bill_id != self.last_bill_id:
                self.last_bill, self.last_bill_id = {}, entry.bill_id
            self.last_bill[entry.fund] = self.last_bill.get(entry.fund, 0) + entry.amount
        return shares

    def _shares(self, entry: Entry) -> Shares:
        if entry.fund:
            return {entry.fund: entry.amount}
        if entry.reverses_id in self.shared:
            return self.shared[entry.reverses_id]
        if entry.account_id is None or entry.kind == EntryKind.DONATION:
            return {GENERAL: entry.amount}
        held = self.shared.get(entry.settles_id) or self._drawn_down(entry)
        drawn = min(entry.amount, sum(held.values(), Decimal(0)))
        shares = _in_proportion(drawn, held)
        if drawn < entry.amount:
            for fund, amount in _in_proportion(entry.amount - drawn, self._usual(entry.date)).items():
                shares[fund] = shares.get(fund, 0) + amount
        return shares

    def _drawn_down(self, entry: Entry) -> Shares:
        for books in HELD:
            side = (entry.credit_id == books) - (entry.debit_id == books)
            # A new charge is no less the services' because the customer is in credit.
            is_charge = books == GL.RECEIVABLE and side < 0 and entry.kind not in _TAKES_A_CREDIT
            if side and not is_charge:
                held = {fund: side * amount for fund, amount in self.held[books].items() if side * amount > 0}
                if held:
                    return held
        return {}

    def _usual(self, on: Day) -> Shares:
        if self.last_bill:
            return self.last_bill
        funds = [fund for since, fund in self.services if since < month_of(on).end]
        return dict.fromkeys(funds or [GENERAL], Decimal(1))


def _in_proportion(amount: Decimal, weights: Mapping[str, Decimal]) -> Shares:
    if len(weights) < 2:
        return dict.fromkeys(weights, amount)
    parts = split(usd(amount), list(weights.values()))
    return {fund: part.amount for fund, part in zip(weights, parts, strict=True) if part}


def _service_funds(account_ids: list[int]) -> dict[int | None, list[tuple[Day, str]]]:
    found: dict[int | None, list[tuple[Day, str]]] = defaultdict(list)
    services = Service.objects.filter(account__in=account_ids)
    for service in services.select_related("schedule__water_system", "premises__water_system"):
        found[service.account_id].append((service.start_date, service.fund))
    return found
