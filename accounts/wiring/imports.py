from collections.abc import Iterator

from accounts.importers.reads import ReadsImporter
from accounts.importers.usage import UsageImporter
from accounts.models.meters import Read
from accounts.route_sheet import HEADINGS, sheet_rows, unread_meters
from core.imports.importer import IMPORTERS
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS, Asked, Report


def _reads(asked: Asked) -> Iterator[list[object]]:
    reads = (
        Read.objects.standing().filter(date__range=(asked.period.start, asked.today)).order_by("meter__number", "date")
    )
    fields = ("meter__number", "date", "value", "kw", "kvarh", "received", "source", "note")
    for meter, day, *registers, source, note in reads.values_list(*fields).iterator():
        yield [
            meter,
            day,
            *(figure if figure is None else figure.normalize() + 0 for figure in registers),
            source,
            note,
        ]


IMPORTERS.add(ReadsImporter, order=10)
IMPORTERS.add(UsageImporter, order=40)
REPORTS.add(
    Report(
        "reads",
        "Meter reads",
        "Every read that stands, as the register showed it.",
        ("meter", "date", "read", "kw", "kvarh", "received", "source", "note"),
        _reads,
        spans_days=True,
    )
)
REPORTS.add(
    Report(
        "route-sheet",
        "Route sheet",
        "Meters with no read this month, street by street.",
        HEADINGS,
        lambda asked: sheet_rows(unread_meters(asked.today)),
    )
)
MENU.add(MenuItem(Section.BILLING, "Route sheet", "accounts:route-sheet"), order=12)
