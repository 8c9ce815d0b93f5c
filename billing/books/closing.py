"""Closing a month. It takes no more postings, nor does any month before it, and it is never reopened."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import islice

from django.db import connection, transaction
from django.db.models import Min

from billing.books.journal import side_totals
from billing.books.proofs import QUICK_PROOFS
from billing.ledger import first_open_day
from billing.models.books import ClosingTotal
from billing.models.ledger import ClosedMonth, LedgerEntry
from billing.models.payments import Batch, Drawer
from billing.models.runs import BillingRun, Stage
from core.hooks import Hook
from core.periods import Period, add_months, month_of, months_between
from core.refusals import Refusal


class CannotClose(Refusal):
    pass


# Each names, in sentences, the work that still has to be posted in a month.
UNFINISHED: Hook[Callable[[Period], Iterable[str]]] = Hook()


def months_in_the_books(today: date) -> list[Period]:
    """From this month back to the first that has an entry."""
    first = min(LedgerEntry.objects.aggregate(first=Min("date"))["first"] or today, today)
    return [month_of(add_months(today, -ago)) for ago in range(months_between(first, today) + 1)]


def obstacles(month: Period, today: date) -> Iterator[str]:
    if month.end <= first_open_day():
        yield f"{month.start:%B %Y} is already closed."
    elif month.end > today:
        yield f"{month.start:%B %Y} has not ended."
    else:
        for drawer in Drawer.objects.filter(closed_at=None, date__lt=month.end):
            yield f"{drawer} is still open."
        for batch in Batch.objects.filter(posted_at=None, date__lt=month.end):
            yield f"{batch} has not been posted."
        for run in BillingRun.objects.filter(stage=Stage.POSTING, posting_date__lt=month.end):
            yield f"The billing run for {run} is still posting."
        for unfinished in UNFINISHED:
            yield from unfinished(month)


@transaction.atomic
def close_month(month: Period, today: date) -> ClosedMonth:
    hold_the_ledger()
    if found := list(obstacles(month, today)):
        raise CannotClose(" ".join(found))
    if faults := list(islice((fault for proof in QUICK_PROOFS for fault in proof.faults()), 3)):
        raise CannotClose(f"The books do not agree. {' '.join(faults)}")
    closed = ClosedMonth.objects.create(month=month.start)
    ClosingTotal.objects.bulk_create(
        ClosingTotal(closed=closed, books_id=books, debits=debits, credits=credits)
        for books, (debits, credits) in side_totals(LedgerEntry.objects.filter(date__lt=month.end)).items()
    )
    return closed


def hold_the_ledger() -> None:
    """Wait for postings under way, and make new ones wait. `post` looks for a closed month after it has waited.

    On SQLite the transaction already has the whole database.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {LedgerEntry._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")
