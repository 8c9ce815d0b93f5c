"""The top of a bill: what was owed, what has happened since, and what is due now."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from accounts.models.customers import Account
from billing.aging import Posting
from billing.brought_forward import BroughtForward
from billing.chart import GL
from billing.drafting.drafts import Draft, Occasion
from billing.models.bills import Bill
from billing.models.ledger import EntryKind, LedgerEntry
from core.hooks import Hook
from core.money import ZERO, total


@dataclass
class Statement:
    """A bill that is being posted. Its account is locked."""

    draft: Draft
    bill: Bill
    # The account just before this bill.
    standing: BroughtForward
    # What the bill will post.
    entries: list[LedgerEntry] = field(default_factory=list)

    def say(self, title: str, text: str, *, urgent: bool = False) -> None:
        """Add to the bill's message block."""
        self.bill.messages.append({"title": title, "text": text, "urgent": urgent})


# Each gets a chunk of bills in their transaction, and makes a fixed number of queries.
# Before the balances are read, with the bills' date: it may post entries that the bills should show.
BEFORE_STATEMENT: Hook[Callable[[Sequence[Draft], Occasion, date], None]] = Hook()
# Before the bills are saved: it may add messages, and entries that defer part of a bill.
ON_STATEMENT: Hook[Callable[[Sequence[Statement], Occasion], None]] = Hook()
# Once the bills and their entries are saved.
AFTER_STATEMENT: Hook[Callable[[Sequence[Statement], Occasion], None]] = Hook()


def unsaved_bill(account: Account, draft: Draft, standing: BroughtForward, **fields: object) -> Bill:
    since = [each for each in standing.since if _is_activity(each, standing.billed_mark)]
    payments = total(each.change for each in since if each.kind == EntryKind.PAYMENT)
    other = total(each.change for each in since if each.kind != EntryKind.PAYMENT)
    new_charges = draft.total
    return Bill(
        account=account,
        account_number=account.number,
        name="\n".join(holder.name for holder in account.holders),
        address="\n".join(account.address_lines),
        zip=account.zip,
        email=account.customer.email if account.bill_by_email else "",
        previous_balance=standing.balance - payments - other,
        payments=payments,
        other_activity=other,
        new_charges=new_charges,
        balance=standing.balance + new_charges,
        past_due=standing.past_due,
        estimated=draft.estimated,
        ledger_mark=standing.ledger_mark,
        **fields,
    )


def settle_amount_due(statement: Statement) -> None:
    receivable = (
        each.amount.amount * ((each.debit_id == GL.RECEIVABLE) - (each.credit_id == GL.RECEIVABLE))
        for each in statement.entries
    )
    statement.bill.amount_due = max(statement.standing.owed + total(receivable), ZERO)


def activity(bills: Iterable[Bill]) -> dict[int, list[LedgerEntry]]:
    """The payments, fees and credits that each bill shows, in two queries."""
    bills = list(bills)
    accounts = {bill.account_id for bill in bills}
    marks = defaultdict(list)
    for account_id, *mark in Bill.objects.filter(account__in=accounts).values_list("account_id", "id", "ledger_mark"):
        marks[account_id].append(mark)
    last_marks = {
        bill.pk: max((mark for earlier, mark in marks[bill.account_id] if earlier < bill.pk), default=None)
        for bill in bills
    }
    entries = defaultdict(list)
    after = min((mark or 0 for mark in last_marks.values()), default=0)
    for entry in LedgerEntry.objects.filter(account__in=accounts, bill=None, id__gt=after).order_by("date", "id"):
        entries[entry.account_id].append(entry)
    return {
        bill.pk: [
            entry
            for entry in entries[bill.account_id]
            if entry.pk <= bill.ledger_mark and _is_activity(entry, last_marks[bill.pk])
        ]
        for bill in bills
    }


def _is_activity(entry: Posting | LedgerEntry, last_mark: int | None) -> bool:
    """On a first bill, a balance from the former system is the previous balance."""
    brought_forward = entry.kind == EntryKind.OPENING_BALANCE and last_mark is None
    return entry.id > (last_mark or 0) and entry.bill_id is None and bool(entry.change) and not brought_forward
