"""The rows of the reports on bills, balances and held accounts."""

from collections.abc import Iterator, Sequence

from accounts.models.customers import Account
from billing.balances import each_standing
from billing.delivery import document_paths
from billing.models.bills import Bill, BillKind
from billing.models.runs import BillingRun, Outcome, RunItem
from core.batches import batches
from core.reports import Asked

Rows = Iterator[Sequence[object]]


def bill_rows(asked: Asked) -> Rows:
    bills = Bill.objects.standing().filter(date__range=(asked.period.start, asked.today)).exclude(kind=BillKind.PREPAY)
    for batch in batches(bills.order_by("date", "account_number", "id").iterator(), 500):
        paths = document_paths([bill.pk for bill in batch])
        for bill in batch:
            amounts = bill.new_charges, bill.balance, bill.amount_due
            yield bill.account_number, bill.date, bill.due_date, *amounts, bill.estimated, paths.get(bill.pk), bill.kind


def balance_rows(asked: Asked) -> Rows:
    for account, standing in each_standing(Account.objects.select_related("customer"), asked.today):
        yield account.number, account.customer.name, standing.balance, standing.past_due


def _register(asked: Asked) -> Iterator[RunItem]:
    run = BillingRun.objects.filter(month__lte=asked.today).first()
    return RunItem.objects.filter(run=run).select_related("account").order_by("account__number").iterator()


def held_rows(asked: Asked) -> Rows:
    return ((item.account.number, item.reason) for item in _register(asked) if item.outcome == Outcome.HELD)


def left_off_rows(asked: Asked) -> Rows:
    return ((item.account.number, why) for item in _register(asked) for why in item.left_off.splitlines())
