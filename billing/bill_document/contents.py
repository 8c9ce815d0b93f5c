"""Gathers all that a chunk of bills prints, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from billing.bill_document.registers import Register, registers
from billing.bill_document.usage_chart import UsageChart, usage_chart
from billing.bill_document.wording import Wording, wording
from billing.models.bills import Basis, Bill, BilledService, BillKind, BillLine
from billing.models.ledger import LedgerEntry
from billing.scanline import scanline
from billing.statements import activity
from billing.usage import CHART_MONTHS, MonthUsage, by_month, usage_history
from core.money import ZERO, Money, total
from core.periods import add_months
from rates.policy import Policy
from rates.pricing.values import LineKind

Row = TypeVar("Row")
# More would push a notice down the page.
ACTIVITY_IN_SUMMARY = 4
SHORT_BILL_ROWS = 8


@dataclass(frozen=True)
class ServicePart:
    billed: BilledService
    lines: list[BillLine]
    # Thirteen months, ending with this bill's.
    months: list[MonthUsage]

    @property
    def estimated(self) -> bool:
        return self.billed.basis == Basis.ESTIMATED

    @property
    def registers(self) -> list[Register]:
        return [register for segment in self.billed.segments for register in registers(segment, self.billed.unit)]

    @property
    def chart(self) -> UsageChart | None:
        return usage_chart(self.months)


@dataclass(frozen=True)
class BillContents:
    bill: Bill
    wording: Wording
    # Payments, fees and credits since the last bill.
    activity: list[LedgerEntry]
    services: list[ServicePart]
    # Lines on the bill as a whole, such as a donation.
    other_lines: list[BillLine]

    @property
    def heading(self) -> str:
        return "Bill" if self.bill.kind == BillKind.REGULAR else f"{self.bill.get_kind_display()} bill"

    @property
    def short(self) -> bool:
        """Whether page one has room to spare, and so can be set in larger type."""
        if len(self.services) != 1 or self.notices or self.activity_overflows:
            return False
        rows = len(self.services[0].lines) + len(self.services[0].billed.readings) + len(self.other_lines)
        return rows + 2 * len(self.messages) <= SHORT_BILL_ROWS

    @property
    def credit(self) -> Money | None:
        return -self.bill.balance if self.bill.balance < ZERO else None

    @property
    def activity_overflows(self) -> bool:
        """Whether the summary gives only its totals, and a section further down lists it."""
        return len(self.activity) > ACTIVITY_IN_SUMMARY

    @property
    def itemized(self) -> list[tuple[str, Money]]:
        return [(f"{entry.date:%b} {entry.date.day}: {entry.description}", entry.change) for entry in self.activity]

    @property
    def recent(self) -> list[tuple[str, Money]]:
        """The summary's rows between the previous balance and the new charges."""
        if self.activity_overflows:
            return [("Payments", self.bill.payments), ("Fees and adjustments", self.bill.other_activity)]
        return self.itemized or [("Payments", ZERO)]

    @property
    def taxes(self) -> Money:
        lines = [*self.other_lines, *(line for part in self.services for line in part.lines)]
        return total(line.amount for line in lines if line.kind == LineKind.TAX)

    @property
    def scanline(self) -> str:
        return scanline(self.bill.account_id, self.bill.amount_due)

    @property
    def notices(self) -> list[dict[str, str]]:
        return [message for message in self.bill.messages if message.get("urgent")]

    @property
    def messages(self) -> list[dict[str, str]]:
        standing = [{"title": "", "text": self.wording.message}] if self.wording.message else []
        return [message for message in self.bill.messages if not message.get("urgent")] + standing


def load_contents(bill_ids: Sequence[int]) -> list[BillContents]:
    bills = list(Bill.objects.filter(pk__in=bill_ids).order_by("pk"))
    if not bills:
        return []
    services = _grouped(BilledService.objects.filter(bill__in=bill_ids), lambda billed: billed.bill_id)
    lines = _grouped(BillLine.objects.filter(bill__in=bill_ids), lambda line: (line.bill_id, line.billed_service_id))
    chart_ends = {bill.pk: _chart_end(bill, services[bill.pk]) for bill in bills}
    history = usage_history(
        (billed.service_id for group in services.values() for billed in group),
        since=add_months(min(chart_ends.values()).replace(day=1), -CHART_MONTHS),
        through=max(chart_ends.values()),
    )
    entries, policy = activity(bills), Policy()
    wordings = {day: wording(policy, day) for day in {bill.date for bill in bills}}
    return [
        BillContents(
            bill=bill,
            wording=wordings[bill.date],
            activity=entries[bill.pk],
            services=[
                ServicePart(each, lines[bill.pk, each.pk], by_month(history[each.service_id], chart_ends[bill.pk]))
                for each in services[bill.pk]
            ],
            other_lines=lines[bill.pk, None],
        )
        for bill in bills
    ]


def _chart_end(bill: Bill, services: list[BilledService]) -> date:
    """A corrected bill is dated long after the usage that it is for."""
    if bill.kind != BillKind.CORRECTED:
        return bill.date
    return max([bill.month, *(billed.end_date for billed in services)])


def _grouped(rows: Iterable[Row], key: Callable[[Row], object]) -> defaultdict[object, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups
