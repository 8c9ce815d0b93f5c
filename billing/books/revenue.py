"""Revenue, usage and taxes, from the bills' own lines.

A cancelled bill counts on its date and is taken off on the day that it was cancelled, as it is in the ledger,
so a closed month's figures stay as they were.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Count, Q, Sum
from django.db.models.functions import Round

from billing.books.journal import Row, entries_in
from billing.chart import GL
from billing.models.bills import BilledService, BillLine
from billing.models.ledger import EntryKind, net_debit
from core.money import ZERO, money_sum, total, usd
from core.reports import Asked
from rates.pricing.values import LineKind

# Each column of service revenue, and the lines that it holds.
CHARGES = {
    "fixed_charges": (LineKind.FIXED,),
    "usage_charges": (LineKind.USAGE,),
    "demand_charges": (LineKind.DEMAND, LineKind.POWER_FACTOR),
    "other_charges": (LineKind.MINIMUM, LineKind.SURCHARGE),
}
REVENUE_COLUMNS = ("fund", "schedule", "name", "bills", "usage", "unit", *CHARGES, "revenue")
TAX_COLUMNS = ("fund", "tax", "taxed", "amount")

_SCHEDULE = ("fund", "schedule_code", "schedule_name", "unit")


def revenue_by_schedule(asked: Asked) -> Iterator[Row]:
    sums: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    charges = {column: money_sum("amount", filter=Q(kind__in=kinds)) for column, kinds in CHARGES.items()}
    for sign, bills in _posted_and_cancelled(asked):
        parts = BilledService.objects.filter(bills).order_by().values(*_SCHEDULE)
        lines = BillLine.objects.filter(bills).exclude(billed_service=None).order_by()
        for row in [
            *parts.annotate(bills=Count("id"), used=Round(Sum("usage", default=0), 4)),
            *lines.values(*(f"billed_service__{name}" for name in _SCHEDULE)).annotate(**charges),
        ]:
            schedule, figures = tuple(row.values())[: len(_SCHEDULE)], list(row.items())[len(_SCHEDULE) :]
            sums[schedule].update({name: sign * figure for name, figure in figures})
    for (fund, code, name, unit), found in sorted(sums.items()):
        amounts = [usd(found[column]) for column in CHARGES]
        yield fund, code, name, found["bills"], Decimal(found["used"]).normalize() + 0, unit, *amounts, total(amounts)
    for fund, kind, amount in _apart_from_bills(asked, GL.SERVICE_REVENUE, "kind"):
        yield fund, "", EntryKind(kind).label, None, None, "", ZERO, ZERO, ZERO, usd(amount), usd(amount)


def taxes(asked: Asked) -> Iterator[Row]:
    taxed: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    levied: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for sign, bills in _posted_and_cancelled(asked):
        lines = BillLine.objects.filter(bills, kind=LineKind.TAX).order_by()
        grouped = lines.values_list("billed_service__fund", "description")
        for fund, name, base, amount in grouped.annotate(base=money_sum("quantity"), sum=money_sum("amount")):
            taxed[fund or "", name] += sign * base
            levied[fund or "", name] += sign * amount
    for tax in sorted(levied):
        yield *tax, usd(taxed[tax]), usd(levied[tax])
    for fund, name, amount in _apart_from_bills(asked, GL.TAXES, "description"):
        yield fund, name, None, usd(amount)


def _posted_and_cancelled(asked: Asked) -> list[tuple[int, Q]]:
    span = (asked.period.start, asked.today)
    return [(1, Q(bill__date__range=span)), (-1, Q(bill__cancellation__correction__date__range=span))]


def _apart_from_bills(asked: Asked, books: GL, by: str) -> list[tuple[str, str, Decimal]]:
    """What PrePay and invoices credited to an account of the ledger, by fund and one more field."""
    entries = entries_in(asked).filter(Q(debit=books) | Q(credit=books)).exclude(kind=EntryKind.BILL)
    found = entries.order_by("fund", by).values_list("fund", by).annotate(net=money_sum(net_debit(books)))
    return [(fund, name, -net) for fund, name, net in found if net]
