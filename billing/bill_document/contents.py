"""Gathers all that a chunk of bills prints, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from billing.bill_document.wording import Wording, wording
from billing.models.bills import Bill, BillKind, BillLine
from rates.policy import Policy


@dataclass(frozen=True)
class BillContents:
    bill: Bill
    wording: Wording
    lines: list[BillLine]

    @property
    def heading(self) -> str:
        return "Bill" if self.bill.kind == BillKind.REGULAR else f"{self.bill.get_kind_display()} bill"


def load_contents(bill_ids: Sequence[int]) -> list[BillContents]:
    policy, lines = Policy(), defaultdict(list)
    for line in BillLine.objects.filter(bill__in=bill_ids):
        lines[line.bill_id].append(line)
    bills = Bill.objects.filter(pk__in=bill_ids)
    return [BillContents(bill, wording(policy, bill.date), lines[bill.pk]) for bill in bills]
