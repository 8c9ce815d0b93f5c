"""All that has happened on an account, in one list."""

from collections.abc import Iterator
from itertools import groupby, islice

from accounts.desk import EVENTS, Event
from accounts.models.customers import Account
from billing.models.bills import Bill, BillKind
from billing.models.ledger import LedgerEntry
from core.figures import short_date
from core.money import total


def timeline(account: Account) -> list[Event]:
    """Newest first. An amount is what the event added to the balance."""
    events = [event for _, event in sorted([*_bills(account), *_entries(account)], key=lambda pair: pair[0])]
    events += [event for source in EVENTS for event in source(account) or ()]
    return sorted(events, key=lambda event: event.date)[::-1]


def recent(account: Account, most: int) -> list[Event]:
    """A run of like charges, such as PrePay's daily ones, is one line, so that it hides nothing else."""
    runs = groupby(timeline(account), lambda event: event.text if event.amount and not event.url else object())
    return [_as_one(*events) for _, events in islice(runs, most)]


def _as_one(latest: Event, *earlier: Event) -> Event:
    if not earlier:
        return latest
    text = f"{latest.text}, {len(earlier) + 1} times since {short_date(earlier[-1].date)}"
    return Event(latest.date, text, amount=total(each.amount for each in (latest, *earlier) if each.amount))


def _bills(account: Account) -> Iterator[tuple[float, Event]]:
    """Each with its place among the ledger's entries."""
    shown = ("account_id", "date", "due_date", "kind", "estimated", "new_charges", "currency", "ledger_mark")
    for bill in account.bills.select_related("cancellation").only(*shown, "cancellation__id"):
        yield bill.ledger_mark + 0.5, Event(bill.date, _bill_text(bill), bill.get_absolute_url(), bill.new_charges)


def _bill_text(bill: Bill) -> str:
    name = "Bill" if bill.kind == BillKind.REGULAR else f"{bill.get_kind_display()} bill"
    state = "since cancelled" if hasattr(bill, "cancellation") else f"due {short_date(bill.due_date)}"
    return f"{name}{', estimated' if bill.estimated else ''}, {state}"


def _entries(account: Account) -> Iterator[tuple[float, Event]]:
    entries = account.entries.filter(bill=None).select_related("payment").order_by("id")
    for _, group in groupby(entries, _occasion):
        first, *rest = group
        change = total(each.change for each in (first, *rest))
        url = first.payment.get_absolute_url() if hasattr(first, "payment") else ""
        yield first.pk, Event(first.date, first.description, url, change or None, first.created_by)


def _occasion(entry: LedgerEntry) -> object:
    """Cancelling a bill reverses an entry for each of its funds and taxes, and that is one event."""
    return (entry.date, entry.description) if entry.reverses_id else entry.pk
