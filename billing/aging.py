"""Which charges are still owed, and since when. It is worked out from the ledger and stored nowhere.

A reversal cancels its own entry. A credit that names a charge goes to that charge. Every other credit
settles the oldest debt first, and donations last.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date as Day  # noqa: N812  Fields here are called `date`.
from decimal import Decimal
from typing import NamedTuple

from billing.chart import CUSTOMER_BALANCE, GL
from billing.models.ledger import EntryKind
from core.money import Money, total, usd

# As plain strings, which compare several times faster than members of `GL`.
_RECEIVABLE, _DEFERRED = GL.RECEIVABLE.value, GL.DEFERRED.value


class Posting(NamedTuple):
    """The columns of a ledger entry that aging and statements read."""

    id: int
    account_id: int
    date: Day
    debit_id: str
    credit_id: str
    amount: Decimal
    kind: str
    code: str
    description: str
    due_date: Day | None
    bill_id: int | None
    reverses_id: int | None
    settles_id: int | None

    @property
    def change(self) -> Decimal:
        return self.amount * ((self.debit_id in CUSTOMER_BALANCE) - (self.credit_id in CUSTOMER_BALANCE))

    @property
    def receivable_change(self) -> Decimal:
        return self.amount * ((self.debit_id == _RECEIVABLE) - (self.credit_id == _RECEIVABLE))


class BillMark(NamedTuple):
    id: int
    ledger_mark: int
    due_date: Day


@dataclass(frozen=True)
class Debt:
    """A bill, a fee or another charge, and how much of it is unpaid."""

    entry_id: int
    bill_id: int | None
    date: Day
    # None for a donation, and for a charge that no bill has shown yet.
    due_date: Day | None
    kind: str
    code: str
    description: str
    amount: Money
    unpaid: Money

    def is_past_due(self, on: Day) -> bool:
        return self.due_date is not None and self.due_date < on


@dataclass(frozen=True)
class Standing:
    """An account's money on one day."""

    on: Day
    balance: Money
    # The balance, less what a budget plan has deferred.
    owed: Money
    # In the order that payments settle them.
    debts: Sequence[Debt] = ()
    postings: Sequence[Posting] = field(default=(), repr=False)
    bills: Sequence[BillMark] = field(default=(), repr=False)

    @property
    def paid_ahead(self) -> Money:
        """What has been paid beyond any deposit and all that has fallen past due."""
        charges, credit = _charges_and_credit(_unreversed(self.postings), self.bills)
        due = (each for each in charges if each.first.kind == EntryKind.DEPOSIT or (each.due_date or Day.max) < self.on)
        return usd(max(credit - sum(each.amount - each.settled for each in due), Decimal(0)))

    @property
    def past_due_debts(self) -> list[Debt]:
        return [debt for debt in self.debts if debt.is_past_due(self.on)]

    @property
    def past_due(self) -> Money:
        return total(debt.unpaid for debt in self.past_due_debts)

    @property
    def next_due_date(self) -> Day | None:
        return min((debt.due_date for debt in self.debts if debt.due_date and debt.due_date >= self.on), default=None)


@dataclass(slots=True)
class _Charge:
    first: Posting
    due_date: Day | None
    amount: Decimal = Decimal(0)
    settled: Decimal = Decimal(0)

    def precedence(self, last_bill_id: int | None) -> tuple[bool, Day, Day, int]:
        """What is left of a donation after the next bill was paid, so later debts cannot take its money."""
        first = self.first
        if first.kind != EntryKind.DONATION:
            return False, self.due_date or Day.max, first.date, first.id
        return first.bill_id in (None, last_bill_id), Day.min, first.date, first.id


def age(postings: Sequence[Posting], bills: Sequence[BillMark], on: Day) -> Standing:
    """`postings` and `bills` are one account's, each in the order of its ids."""
    owed, deferred = _net_debit(postings, _RECEIVABLE), _net_debit(postings, _DEFERRED)
    return Standing(on, usd(owed + deferred), usd(owed), _debts(postings, bills) if owed > 0 else [], postings, bills)


def _net_debit(postings: Sequence[Posting], books: str) -> Decimal:
    debited = sum([each.amount for each in postings if each.debit_id == books], Decimal(0))
    return debited - sum([each.amount for each in postings if each.credit_id == books])


def _debts(postings: Sequence[Posting], bills: Sequence[BillMark]) -> list[Debt]:
    charges, credit = _charges_and_credit(_unreversed(postings), bills)
    debts = []
    last_bill_id = bills[-1].id if bills else None
    for charge in sorted(charges, key=lambda charge: charge.precedence(last_bill_id)):
        paid = min(credit, charge.amount - charge.settled)
        credit -= paid
        if unpaid := charge.amount - charge.settled - paid:
            first = charge.first
            description = "Bill" if first.bill_id and first.kind != EntryKind.DONATION else first.description
            amounts = usd(charge.amount), usd(unpaid)
            debts.append(
                Debt(
                    first.id, first.bill_id, first.date, charge.due_date, first.kind, first.code, description, *amounts
                )
            )
    return debts


def _unreversed(postings: Sequence[Posting]) -> list[Posting]:
    """Newest first, so that reversing a reversal brings the first entry back."""
    known = {each.id for each in postings}
    cancelled: set[int] = set()
    for each in reversed(postings):
        if each.reverses_id in known and each.id not in cancelled:
            cancelled |= {each.id, each.reverses_id}
    return [each for each in postings if each.id not in cancelled and each.receivable_change]


def _charges_and_credit(postings: Iterable[Posting], bills: Sequence[BillMark]) -> tuple[list[_Charge], Decimal]:
    """A bill's entries make one charge, so that its own discounts and deferrals come off it."""
    charges: dict[tuple[bool, int], _Charge] = {}
    by_entry: dict[int | None, _Charge] = {}
    credit = Decimal(0)
    for each in postings:
        change = each.receivable_change
        bill_id = None if each.kind == EntryKind.DONATION else each.bill_id
        if bill_id or change > 0:
            key = (bool(bill_id), bill_id or each.id)
            charge = by_entry[each.id] = charges.setdefault(key, _Charge(each, _due_date(each, bills)))
            charge.amount += change
        else:
            named = by_entry.get(each.settles_id)
            settled = min(-change, max(named.amount - named.settled, Decimal(0))) if named else Decimal(0)
            if named:
                named.settled += settled
            credit += -change - settled
    credit -= sum(charge.amount for charge in charges.values() if charge.amount < 0)
    return [charge for charge in charges.values() if charge.amount > 0], credit


def _due_date(charge: Posting, bills: Sequence[BillMark]) -> Day | None:
    if charge.kind == EntryKind.DONATION:
        return None
    if charge.due_date:
        return charge.due_date
    showing = bisect_left(bills, charge.id, key=lambda bill: bill.ledger_mark)
    return bills[showing].due_date if showing < len(bills) else None
