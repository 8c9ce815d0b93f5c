from collections.abc import Iterator, Sequence

from billing.models.parallel import Finding, OldBill, ParallelRun
from billing.parallel.importer import OldBillsImporter
from core.duties import Duty
from core.imports.importer import IMPORTERS
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS, Asked, Report


def _compared(asked: Asked) -> Iterator[Sequence[object]]:
    bills = OldBill.objects.filter(end_date__range=(asked.period.start, asked.today)).defer("lines")
    ordered = bills.select_related("run", "service__account", "schedule").order_by("run__month", "schedule__code", "pk")
    for bill in ordered.iterator(2000):
        service = (bill.service.account.number, bill.schedule.code, bill.start_date, bill.end_date)
        totals = (bill.old, bill.new, bill.difference)
        yield f"{bill.run.month:%Y-%m}", *service, *totals, Finding(bill.finding).label, bill.explanation


IMPORTERS.add(OldBillsImporter, order=50)
MENU.add(MenuItem(Section.OFFICE, "Parallel runs", "billing:parallel-runs"), order=60)
REPORTS.add(
    Report(
        "parallel-run",
        "Parallel run",
        "The former system's bills beside Meterbook's prices, with the likely cause of each difference.",
        ("month", "account", "schedule", "from", "to", "old", "new", "difference", "finding", "explanation"),
        _compared,
        duty=Duty.VIEW_BOOKS,
        spans_days=True,
        when=lambda request: ParallelRun.objects.exists(),
    ),
    order=90,
)
