from decimal import Decimal

from billing.models.bills import Basis, BilledService
from billing.parallel.importer import OldBillsImporter
from core.imports.loading import import_rows
from core.money import CENT
from core.periods import DAY
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.pricing.values import LineKind

_MOST_BILLS = 2000


@story()
def parallel_run(town: Town) -> Story:
    """Office → Parallel runs has the former system's bills for the first month, a few of which differ."""
    yield town.bill_dates[0] + DAY
    billed = BilledService.objects.standing().filter(basis__in=(Basis.ACTUAL, Basis.UNMETERED), sequence=1)
    parts = billed.select_related("bill").prefetch_related("lines", "service__installations__meter")[:_MOST_BILLS]
    import_rows(OldBillsImporter.kind, (_old_bill(part, place) for place, part in enumerate(parts)), town.day)


def _old_bill(part: BilledService, place: int) -> dict[str, object]:
    """The invented system charged what Meterbook did, but for its slips."""
    installation = part.service.installation
    return {
        "account": part.bill.account_number,
        "meter": installation and installation.meter.number,
        "schedule": part.schedule_code,
        "from": part.start_date,
        "to": part.end_date,
        **{name: getattr(part, name) for name in ("usage", "kw", "kvarh", "partial")},
        "amount": part.total.amount + _slip(part, place),
    }


def _slip(part: BilledService, place: int) -> Decimal:
    amounts = {line.kind: line.amount.amount for line in part.lines.all()}
    if place % 30 == 7:
        return -amounts.get(LineKind.TAX, amounts.get(LineKind.FIXED, Decimal(0)))
    return CENT if place % 20 == 3 else Decimal(0)
