"""Month-end with a third of 10,000 accounts in a program, beside the same accounts in none."""

from itertools import cycle

from accounts.models.customers import Account
from assistance.models.enrollments import Enrollment, Program
from benchmarks.billing_town import CONVERTED, bill_through_workers, month_end, pay_bills, read_meters, settle
from benchmarks.harness import Bench, Measurement
from benchmarks.month_end import ACCOUNTS
from core.money import usd
from office.installation import set_up


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    numbers = range(bench.size(ACCOUNTS))
    settle(numbers)

    def bill(month: int, label: str) -> Measurement:
        read_meters(numbers, month_end(month), times=month)
        pay_bills(month_end(month - 1))
        with bench.workers(2), bench.measure(label, len(numbers), "accounts") as billed:
            bill_through_workers(month_end(month))
        return billed

    bill(1, "A first month, to give each account a bill")
    baseline = bill(2, "Baseline: nobody enrolled")
    programs = cycle([(Program.SENIOR, None), (Program.ROUND_UP, None), (Program.BUDGET, usd(140))])
    Enrollment.objects.bulk_create(
        Enrollment(account=each, customer_id=each.customer_id, program=program, amount=amount, start_date=CONVERTED)
        for each, (program, amount) in zip(list(Account.objects.all())[::3], programs, strict=False)
    )
    enrolled = bill(3, "A third enrolled")
    bench.target("times the baseline's time", enrolled.seconds / baseline.seconds, at_most=1.2)
