"""Drafting and posting 100,000 accounts with 13 months of bills and payments, beside 10,000 with none."""

from benchmarks.billing_town import bill_through_workers, month_end, read_meters, repeat_first_month, settle
from benchmarks.harness import Bench
from benchmarks.month_end import ACCOUNTS, first_month
from billing.models.bills import Bill
from office.installation import set_up

MONTHS = 13


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    few, everyone = range(bench.size(ACCOUNTS)), range(bench.size(10 * ACCOUNTS))
    baseline = first_month(bench, few)

    settle(everyone[len(few) :])
    read_meters(everyone[len(few) :], month_end(1))
    with bench.workers(2):
        bill_through_workers(month_end(1))
    repeat_first_month(MONTHS)
    read_meters(everyone, month_end(MONTHS + 1), times=3)
    with bench.workers(2), bench.measure("The same, with 13 months of history", len(everyone), "accounts") as billed:
        bill_through_workers(month_end(MONTHS + 1))
    assert Bill.objects.count() == len(everyone) * (MONTHS + 1)
    bench.target("times the smaller run's time", billed.seconds / baseline.seconds, at_most=12)
    bench.target("MB in the largest process", billed.peak_mb, at_most=300)
