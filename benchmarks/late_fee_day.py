"""The daily job on the day of late fees, for 10,000 accounts with a year of bills and a tenth of them delinquent."""

from datetime import date

from benchmarks.billing_town import month_end, read_meters, repeat_first_month, settle
from benchmarks.harness import Bench
from billing.balances import accounts_owing, each_standing
from billing.models.ledger import LedgerEntry
from billing.runs import finish, start_drafting, start_posting
from collections_app.stages import positions
from core.imports.loading import import_rows
from office.daily import run_daily
from office.installation import set_up

MONTHS = 12
FEE_DAY = date(2027, 6, 25)


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    numbers = range(1, bench.size(10_000) + 1)
    settle(numbers)
    read_meters(numbers, month_end(1))
    finish(start_posting(finish(start_drafting(month_end(1))), month_end(1), with_documents=False))
    repeat_first_month(MONTHS - 1)
    read_meters(numbers, month_end(MONTHS), times=2)
    finish(start_posting(finish(start_drafting(month_end(MONTHS))), month_end(MONTHS), with_documents=False))
    paid = FEE_DAY.replace(day=15)
    payments = [
        {"account": account.number, "date": paid, "amount": standing.owed}
        for account, standing in each_standing(accounts_owing(paid), paid)
        if int(account.number) % 10
    ]
    import_rows("payments", payments, paid)

    with bench.measure("The daily job on the day of late fees", len(numbers), "accounts") as job:
        run_daily(FEE_DAY)
    assert LedgerEntry.objects.filter(code="late").count() == len(numbers) // 10
    bench.target("seconds", job.seconds, at_most=10)
    bench.target("MB", job.peak_mb, at_most=300)
    with bench.measure("The collections board", len(numbers) // 10, "accounts"):
        list(positions(FEE_DAY))
