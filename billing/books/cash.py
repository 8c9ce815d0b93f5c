"""Cash by day, to tie to the bank's statement."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.db.models.functions import Coalesce

from billing.books.journal import Row, entries_in
from billing.chart import GL
from billing.models.ledger import EntryKind, net_debit
from billing.models.payments import Method, Undoing
from core.money import money_sum, total, usd
from core.reports import Asked

TENDERS = {method.value: method.name.lower() for method in Method}
MOVEMENTS = (*TENDERS.values(), "returned", "refunds", "over_or_short", "other")
CASH_COLUMNS = ("date", *MOVEMENTS, "net")

# The ways from an entry to the payment behind it.
_PAYMENT = ("payment", "gift__payment")


def cash_by_day(asked: Asked) -> Iterator[Row]:
    """A moved or voided payment comes off its own tender. A returned one has a column, as it has at the bank."""
    entries = entries_in(asked).filter(Q(debit=GL.CASH) | Q(credit=GL.CASH))
    sorted_out = entries.annotate(
        tender=Coalesce(*(f"{step}{way}__method" for step in ("", "reverses__") for way in _PAYMENT)),
        undoing=Coalesce(*(f"reverses__{way}__reversal__kind" for way in _PAYMENT)),
    )
    grouped = sorted_out.order_by("date").values_list("date", "kind", "debit", "credit", "tender", "undoing")
    days: dict[date, dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(MOVEMENTS, Decimal(0)))
    for day, kind, debit, credit, tender, undoing, net in grouped.annotate(net=money_sum(net_debit(GL.CASH))):
        days[day][_column(kind, {debit, credit}, tender, undoing)] += net
    for day, movements in days.items():
        yield day, *map(usd, movements.values()), total(movements.values())


def _column(kind: str, books: set[str], tender: str | None, undoing: str | None) -> str:
    if undoing == Undoing.RETURNED:
        return "returned"
    if tender:
        return TENDERS[tender]
    if kind == EntryKind.REFUND:
        return "refunds"
    return "over_or_short" if GL.OVER_SHORT in books else "other"
