"""A day's charges for 2,000 PrePay accounts, in mid-month and on the day that closes the month."""

from datetime import date, timedelta

from accounts.models.customers import Account
from accounts.models.meters import Meter
from benchmarks.billing_town import CONVERTED, settle
from benchmarks.harness import Bench
from billing.models.bills import Bill
from billing.models.prepay import PrePay
from billing.prepay.charges import charge_day
from billing.wiring.prepay import follow_balances
from core.imports.loading import import_rows
from office.installation import set_up

JUNE = date(2026, 6, 1)


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    # Every fifth number would have water, which PrePay does not take.
    numbers = range(1, 5 * bench.size(2_000), 5)
    settle(numbers)
    Meter.objects.update(remote_switch=True)
    PrePay.objects.bulk_create(PrePay(account=each, start_date=JUNE, month=JUNE) for each in Account.objects.all())
    import_rows("payments", ({"account": str(n), "date": CONVERTED, "amount": "200.00"} for n in numbers), JUNE)

    for passed in range(1, 31):
        day = JUNE + timedelta(passed)
        import_rows("reads", ({"meter": f"E{n}", "date": day, "read": passed * (20 + n % 30)} for n in numbers), day)
        if passed not in (15, 30):
            charge_day(day)
            continue
        with bench.measure(f"Day {passed} of the month", len(numbers), "accounts") as charged:
            charge_day(day)
            follow_balances(day, day)
        bench.target("seconds", charged.seconds, at_most=10)
    assert Bill.objects.count() == len(numbers)
