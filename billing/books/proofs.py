"""What `verify` proves about the books. Each sets the ledger against records that were written apart from it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.db.models import F, Q, QuerySet
from django.db.models.expressions import Combinable

from accounts.models.customers import Account
from billing.balances import each_standing, held_in
from billing.books.journal import fund_balances, side_totals
from billing.books.receivables import aged
from billing.books.revenue import CHARGES
from billing.chart import CUSTOMER_BALANCE, GL
from billing.models.autopay import Draft, DraftFile
from billing.models.bills import BillLine
from billing.models.credits import Adjustment, Approval, Refund
from billing.models.invoices import Invoice
from billing.models.ledger import ClosedMonth, EntryKind, LedgerAccount, LedgerEntry, net_debit
from billing.models.payments import Batch, Drawer, DrawerCount, Gift, Payment, Undoing, received_column
from core.money import ZERO, Money, dollars, money_sum, total, usd
from core.periods import DAY, month_of
from core.reports import Asked
from core.routines import Proof
from rates.pricing.values import LineKind

Sums = Mapping[Any, Money]
_EVER = date.max - DAY


def sums_by(rows: QuerySet[Any], field: str, amount: str | Combinable = "amount") -> Sums:
    return {key: usd(net) for key, net in rows.order_by().values_list(field).annotate(net=money_sum(amount))}


def differences(ours: Sums, theirs: Sums) -> Iterator[tuple[Any, str, str]]:
    for key in dict.fromkeys([*ours, *theirs]):
        if (one := ours.get(key, ZERO)) != (other := theirs.get(key, ZERO)):
            yield key, dollars(one), dollars(other)


def receivables_agree() -> Iterator[str]:
    listed = total(amount for _, standing in each_standing(Account.objects.all(), _EVER) for amount in aged(standing))
    if listed != (booked := held_in(LedgerEntry.objects.all(), *CUSTOMER_BALANCE)):
        yield f"Aged receivables come to {dollars(listed)}, but the trial balance has {dollars(booked)}."


def funds_agree() -> Iterator[str]:
    by_fund: dict[str, list[Money]] = defaultdict(list)
    by_books: dict[str, list[Money]] = defaultdict(list)
    for (fund, books), net in fund_balances(Asked(_EVER)).items():
        by_fund[fund].append(net)
        by_books[books].append(net)
    yield from (f"The {fund} fund is out by {dollars(total(nets))}." for fund, nets in by_fund.items() if total(nets))
    whole = {books: debits - credits for books, (debits, credits) in side_totals(LedgerEntry.objects.all()).items()}
    for key, shared, booked in differences({books: total(nets) for books, nets in by_books.items()}, whole):
        yield f"The funds hold {shared} in {LedgerAccount.objects.get(pk=key)}, but the trial balance has {booked}."


def revenue_agrees() -> Iterator[str]:
    revenue = [kind for kinds in CHARGES.values() for kind in kinds]
    for books, kinds in ((GL.SERVICE_REVENUE, revenue), (GL.TAXES, [LineKind.TAX])):
        lines = BillLine.objects.filter(kind__in=kinds, bill__cancellation=None)
        billed = {fund or "": amount for fund, amount in sums_by(lines, "billed_service__fund").items()}
        booked = sums_by(LedgerEntry.objects.filter(kind=EntryKind.BILL), "fund", -net_debit(books))
        for fund, on_bills, in_ledger in differences(billed, booked):
            yield f"{books.label}, {fund or 'no'} fund: the bills have {on_bills}, but the ledger has {in_ledger}."


def cash_agrees() -> Iterator[str]:
    entries = LedgerEntry.objects.filter(
        Q(kind=EntryKind.PAYMENT) | Q(gift__isnull=False) | Q(reverses__gift__isnull=False)
    )
    received = sums_by(Payment.objects.standing(), "account", received_column())
    for pk, paid, booked in differences(received, sums_by(entries, "account", net_debit(GL.CASH))):
        yield f"Account {Account.objects.get(pk=pk)} has paid {paid}, but the ledger took {booked} in cash for it."
    for gift in Gift.objects.exclude(amount=F("entry__amount")):
        yield f"The gift “{gift}” differs from its ledger entry."


def drawers_and_batches_agree() -> Iterator[str]:
    counted = Payment.objects.filter(drawer__closed_at__isnull=False).exclude(reversal__kind=Undoing.VOIDED)
    taken, counts = sums_by(counted, "drawer", received_column()), DrawerCount.objects.all()
    for pk, paid, expected in differences(taken, sums_by(counts, "drawer", "expected")):
        yield f"{Drawer.objects.get(pk=pk)} has payments of {paid}, but was closed against {expected}."
    over = total(sums_by(counts, "method", F("counted") - F("expected")).values())
    if over != (booked := -held_in(LedgerEntry.objects.all(), GL.OVER_SHORT)):
        yield f"The drawers were over by {dollars(over)} in all, but the ledger has {dollars(booked)}."
    batched = sums_by(Payment.objects.exclude(batch=None), "batch", received_column())
    for pk, paid, control in differences(
        batched, sums_by(Batch.objects.exclude(posted_at=None), "pk", "control_total")
    ):
        yield f"{Batch.objects.get(pk=pk)} has payments of {paid}, but a control total of {control}."


def credits_agree() -> Iterator[str]:
    payable = sums_by(Refund.objects.filter(status=Refund.Status.PAYABLE), "account")
    booked = sums_by(LedgerEntry.objects.filter(kind=EntryKind.REFUND), "account", -net_debit(GL.REFUNDS_PAYABLE))
    for pk, owed, in_ledger in differences(payable, booked):
        yield f"Account {Account.objects.get(pk=pk)} awaits {owed} in refunds, but the ledger has {in_ledger}."
    approved = Q(approval=None) | Q(approval__status=Approval.Status.APPROVED)
    for posted in (Refund.objects.exclude(entry=None), Adjustment.objects.exclude(entry=None)):
        for each in posted.exclude(Q(amount=F("entry__amount")) | Q(amount=-F("entry__amount"))):
            yield f"{each}, on account {each.account}, differs from its ledger entry."
        for each in posted.exclude(approved):
            yield f"{each}, on account {each.account}, was posted without its approval."


def invoices_agree() -> Iterator[str]:
    invoices = Invoice.objects.all()
    for parts in ("lines__amount", "entry__amount"):
        for pk, stated, found in differences(sums_by(invoices, "pk", "total"), sums_by(invoices, "pk", parts)):
            yield f"{invoices.get(pk=pk)} is for {stated}, but its lines or its charge come to {found}."
    for clearing in (GL.INVOICED, GL.TRANSFERS):
        if left := held_in(LedgerEntry.objects.all(), clearing):
            yield f"“{clearing.label}” should be empty, but holds {dollars(left)}."


def drafts_agree() -> Iterator[str]:
    stated = sums_by(DraftFile.objects.all(), "pk", "total")
    for pk, in_file, drafted in differences(stated, sums_by(Draft.objects.all(), "file")):
        yield f"{DraftFile.objects.defer('content').get(pk=pk)} is for {in_file}, but its drafts come to {drafted}."
    posted = Draft.objects.exclude(payment=None)
    for pk, drafted, paid in differences(sums_by(posted, "file"), sums_by(posted, "file", "payment__amount")):
        yield f"{DraftFile.objects.defer('content').get(pk=pk)} drafted {drafted}, but {paid} was posted."


def closed_months_stand() -> Iterator[str]:
    for closed in ClosedMonth.objects.prefetch_related("totals__books"):
        now = side_totals(LedgerEntry.objects.filter(date__lt=month_of(closed.month).end))
        for then in closed.totals.all():
            if now[then.books_id] != (then.debits, then.credits):
                yield f"{then.books} has changed since {closed} was closed."


# These are sums in the database, quick enough to make while closing a month holds the ledger still.
QUICK_PROOFS = (
    Proof("Each fund's revenue and taxes are what its bills say", revenue_agrees),
    Proof("Cash received is what the payments say", cash_agrees),
    Proof("Each closed drawer and posted batch equals its payments", drawers_and_batches_agree),
    Proof("Refunds and adjustments equal their entries, and were approved", credits_agree),
    Proof("Invoices equal their lines, and the clearing accounts are empty", invoices_agree),
    Proof("Each Auto Pay file equals its drafts and their payments", drafts_agree),
    Proof("Closed months are as they were when closed", closed_months_stand),
)
THOROUGH_PROOFS = (
    Proof("Aged receivables equal the trial balance", receivables_agree),
    Proof("Each fund balances, and the funds add up to the trial balance", funds_agree),
)
