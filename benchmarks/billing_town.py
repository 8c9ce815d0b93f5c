"""Accounts, reads and past bills for the billing benchmarks."""

import time
from datetime import date
from random import Random

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max, Model

from billing.chart import GL
from billing.models.bills import Bill, BilledService, BillLine
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.runs import BillingRun
from billing.runs import start_drafting, start_posting
from billing.tasks import enqueue
from core.imports.loading import import_rows
from core.periods import add_months

CONVERTED = date(2026, 5, 28)
BILL_TABLES: tuple[type[Model], ...] = (Bill, BilledService, BillLine, LedgerEntry)


def month_end(months: int) -> date:
    """The day of the reads and bills, some months after the conversion."""
    return add_months(CONVERTED, months)


def settle(numbers: range) -> None:
    """Homes with power. Every fifth has water too, and every tenth a yard light."""

    def services(number: int) -> list[dict[str, object]]:
        metered = {"dials": 7, "last_read": 0}
        power = {"schedule": "11", "meter": f"E{number}", **metered}
        water = {"schedule": "W-SUNVALE", "meter": f"W{number}", **metered}
        return [power, *[water] * (number % 5 == 0), *[{"schedule": "L-70LED"}] * (number % 10 == 0)]

    address = {"city": "Newport", "state": "WA", "zip": "99156", "since": "2020-01-06", "billed_through": CONVERTED}
    rows = (
        {"account": str(number), "name": f"Customer {number}", "street": f"{number} Elm St", **address, **service}
        for number in numbers
        for service in services(number)
    )
    import_rows("accounts", rows, CONVERTED)


def read_meters(numbers: range, on: date, times: int = 1) -> None:
    random = Random(0)
    usual = {"E": 1100, "W": 12_000}
    rows = (
        {"meter": f"{kind}{number}", "date": on, "read": times * (usual[kind] + random.randrange(usual[kind]))}
        for number in numbers
        for kind in ("EW" if number % 5 == 0 else "E")
    )
    import_rows("reads", rows, on)
    _analyze()


def pay_bills(billed: date) -> None:
    bills = Bill.objects.filter(date=billed).values_list("account_number", "amount_due")
    import_rows("payments", ({"account": number, "date": billed, "amount": due} for number, due in list(bills)), billed)
    _analyze()


def bill_through_workers(on: date) -> None:
    run = _wait_for(start_drafting(on))
    _wait_for(start_posting(run, on, with_documents=False))


def _wait_for(run: BillingRun) -> BillingRun:
    enqueue(run)
    while (run := BillingRun.objects.get(pk=run.pk)).is_working:
        time.sleep(0.05)
    return run


@transaction.atomic
def repeat_first_month(months: int) -> None:
    """Copies the first month's bills, and a payment of each, into later months. Really billing them takes too long."""
    paid = {"debit_id": f"'{GL.CASH}'", "credit_id": f"'{GL.RECEIVABLE}'", "kind": f"'{EntryKind.PAYMENT}'"}
    last = {model: model._base_manager.aggregate(last=Max("pk"))["last"] for model in BILL_TABLES}
    _copy(LedgerEntry, last[LedgerEntry], id=f"id + {last[LedgerEntry]}", bill_id="NULL", **paid)
    last[LedgerEntry] *= 2
    for later in range(1, months):
        start, end, due = (f"'{month_end(later + step)}'" for step in range(3))
        ids = {model: f"+ {last[model] * later}" for model in BILL_TABLES}
        of_bill = {"bill_id": f"bill_id {ids[Bill]}"}
        changes = {
            Bill: {
                "key": f"key || ':{later}'",
                "month": f"'{month_end(later + 1).replace(day=1)}'",
                "date": end,
                "due_date": due,
                "ledger_mark": f"ledger_mark {ids[LedgerEntry]}",
            },
            BilledService: {
                **of_bill,
                "sequence": str(later + 1),
                "start_date": start,
                "span_start_date": start,
                "end_date": end,
            },
            BillLine: {**of_bill, "billed_service_id": f"billed_service_id {ids[BilledService]}"},
            LedgerEntry: {**of_bill, "date": end, "due_date": due},
        }
        for model in BILL_TABLES:
            _copy(model, last[model], id=f"id {ids[model]}", **changes[model])
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), BILL_TABLES):
            cursor.execute(statement)


def _copy(model: type[Model], last_id: int, **changes: str) -> None:
    table, columns = model._meta.db_table, [str(field.column) for field in model._meta.concrete_fields]
    values = ", ".join(changes.get(column, f'"{column}"') for column in columns)
    names = ", ".join(f'"{column}"' for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE id <= {last_id}")


def _analyze() -> None:
    """As the database's own upkeep would have done by month-end."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "ANALYZE")
