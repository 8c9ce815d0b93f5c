"""The one way into the books."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from django.db import transaction

from accounts.locking import lock_accounts
from billing.chart import FIRST_CODES, GL
from billing.models.ledger import ClosedMonth, EntryKind, LedgerAccount, LedgerEntry
from core.bulk import insert
from core.hooks import Hook
from core.money import ZERO, Money, usd
from core.periods import month_of
from core.refusals import Refusal


class MonthClosed(Refusal):
    pass


class AlreadyReversed(Refusal):
    pass


# Called with each batch of new entries, in their transaction and with their accounts locked.
AFTER_POSTING: Hook[Callable[[Sequence[LedgerEntry]], None]] = Hook()


def install_chart() -> None:
    accounts = (LedgerAccount(key=books.value, code=code, name=books.label) for books, code in FIRST_CODES.items())
    LedgerAccount.objects.bulk_create(accounts, ignore_conflicts=True)


def entry(*, debit: GL, credit: GL, amount: Money, kind: EntryKind, description: str, **fields: Any) -> LedgerEntry:
    """An entry that is ready to `post`. A negative amount runs the other way."""
    amount = usd(amount)
    if amount < ZERO:
        debit, credit, amount = credit, debit, -amount
    return LedgerEntry(
        debit_id=debit.value, credit_id=credit.value, amount=amount, kind=kind, description=description[:200], **fields
    )


def reversal(original: LedgerEntry, on: date, description: str) -> LedgerEntry:
    return LedgerEntry(
        date=on,
        debit_id=original.credit_id,
        credit_id=original.debit_id,
        amount=original.amount,
        fund=original.fund,
        account_id=original.account_id,
        kind=original.kind,
        code=original.code,
        description=description[:200],
        reverses=original,
    )


@transaction.atomic
def post(entries: Iterable[LedgerEntry]) -> list[LedgerEntry]:
    """Write entries, and return those written. One for nothing, or whose key is known, is passed over."""
    entries = [each for each in entries if each.amount]
    if not entries:
        return []
    lock_accounts(each.account_id for each in entries if each.account_id)
    entries = _not_yet_posted(entries)
    undone = [each.reverses_id for each in entries if each.reverses_id]
    if earlier := LedgerEntry.objects.filter(reverses__in=undone).first():
        raise AlreadyReversed(f"That has already been reversed: {earlier}.")
    insert(entries)
    # Asked after the insert, which waits for a month that is being closed.
    insist_on_open_month(min((each.date for each in entries), default=date.max))
    for react in AFTER_POSTING:
        react(entries)
    return entries


def first_open_day() -> date:
    closed = ClosedMonth.objects.first()
    return month_of(closed.month).end if closed else date.min


def insist_on_open_month(day: date) -> None:
    if day < first_open_day():
        raise MonthClosed(f"The books for {day:%B %Y} are closed.", field="date")


def _not_yet_posted(entries: list[LedgerEntry]) -> list[LedgerEntry]:
    keyed = LedgerEntry.objects.exclude(key="").filter(key__in=[each.key for each in entries if each.key])
    known = set(keyed.values_list("key", flat=True))
    fresh = []
    for each in entries:
        if each.key not in known:
            fresh.append(each)
            if each.key:
                known.add(each.key)
    return fresh
