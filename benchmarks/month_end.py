"""Drafting and posting 10,000 accounts, without PDFs, beside `bulk_create` of the same rows."""

from django.db import transaction
from django.db.models import Model

from benchmarks.billing_town import BILL_TABLES, bill_through_workers, month_end, read_meters, settle
from benchmarks.harness import Bench, Measurement
from billing.models.bills import Bill
from office.installation import set_up

ACCOUNTS = 10_000


def first_month(bench: Bench, numbers: range) -> Measurement:
    settle(numbers)
    read_meters(numbers, month_end(1))
    with bench.workers(2), bench.measure("Draft and post, two workers", len(numbers), "accounts") as billed:
        bill_through_workers(month_end(1))
    assert Bill.objects.count() == len(numbers)
    return billed


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    accounts = bench.size(ACCOUNTS)
    billed = first_month(bench, range(accounts))
    rows = {model: list(model._base_manager.values()) for model in BILL_TABLES}
    with transaction.atomic():
        with bench.measure("Baseline: bulk_create of the same rows", accounts, "accounts") as baseline:
            for model, values in rows.items():
                model._base_manager.bulk_create((_again(model, each) for each in values), batch_size=1000)
        transaction.set_rollback(True)
    bench.target("times the baseline's time", billed.seconds / baseline.seconds, at_most=3)
    bench.target("accounts a second", billed.rate, at_least=500)
    bench.target("MB in the largest process", billed.peak_mb, at_most=300)


def _again(model: type[Model], values: dict[str, object]) -> Model:
    key = {"key": f"again:{values['key']}"} if values.get("key") else {}
    return model(**{**values, **key, "id": None})
