"""What `verify` proves about bills and runs."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce

from accounts.models.customers import Account
from billing.balances import each_standing
from billing.chart import CUSTOMER_BALANCE
from billing.models.bills import Bill, BilledService, BillLine
from billing.models.ledger import EntryKind, LedgerEntry, net_debit
from billing.models.payments import Payment
from billing.models.runs import Outcome, RunItem
from core import clock
from core.batches import batches
from core.money import ZERO, dollars, money_sum, total, usd


def _sum_by(rows: QuerySet[LedgerEntry] | QuerySet[BillLine], parent: str, amount: str | Combinable) -> Coalesce:
    grouped = rows.filter(**{parent: OuterRef("pk")}).order_by().values(parent)
    return Coalesce(Subquery(grouped.annotate(net=money_sum(amount)).values("net")), Decimal(0))


def bills_add_up() -> Iterator[str]:
    bills: QuerySet[Any] = Bill.objects.annotate(
        lines_total=_sum_by(BillLine.objects.all(), "bill", "amount"),
        posted=_sum_by(LedgerEntry.objects.all(), "bill", net_debit(*CUSTOMER_BALANCE)),
    )
    for bill in bills.iterator():
        if usd(bill.lines_total) != bill.new_charges:
            yield f"{bill} charges {dollars(bill.new_charges)}, but its lines come to {dollars(bill.lines_total)}."
        if usd(bill.posted) != bill.new_charges:
            yield f"{bill} charges {dollars(bill.new_charges)}, but the ledger has {dollars(bill.posted)} for it."
        if bill.previous_balance + bill.payments + bill.other_activity + bill.new_charges != bill.balance:
            yield f"{bill} has a summary that does not come to its balance."
    parts = BilledService.objects.annotate(lines_total=_sum_by(BillLine.objects.all(), "billed_service", "amount"))
    for bill_id, stated, lines_total in parts.values_list("bill_id", "total", "lines_total").iterator():
        if usd(stated) != usd(lines_total):
            yield f"{Bill.objects.get(pk=bill_id)} has a service whose lines do not come to its total."


def balances_follow_the_ledger() -> Iterator[str]:
    for batch in batches(each_standing(Account.objects.select_related("customer"), clock.today()), 500):
        bills = Bill.objects.filter(account__in=[account.pk for account, _ in batch])
        printed = dict(bills.values_list("id", "balance"))
        entries = LedgerEntry.objects.filter(account__in=[account.pk for account, _ in batch])
        changes = defaultdict(list)
        signed = entries.annotate(net=net_debit(*CUSTOMER_BALANCE))
        for account_id, pk, bill_id, net in signed.values_list("account_id", "id", "bill_id", "net"):
            changes[account_id].append((pk, bill_id, net))
        for account, standing in batch:
            if total(debt.unpaid for debt in standing.debts) != max(standing.owed, ZERO):
                yield f"Account {account}'s unpaid charges do not come to the {dollars(standing.owed)} that it owes."
            for bill in standing.bills:
                then = total(net for pk, of, net in changes[account.pk] if pk <= bill.ledger_mark or of == bill.id)
                if then != usd(printed[bill.id]):
                    stated = f"{Bill.objects.get(pk=bill.id)} shows a balance of {dollars(printed[bill.id])}"
                    yield f"{stated}, but the ledger then stood at {dollars(then)}."


def reversals_mirror() -> Iterator[str]:
    mirrored = Q(amount=F("reverses__amount"), debit=F("reverses__credit"), credit=F("reverses__debit"))
    for each in LedgerEntry.objects.filter(reverses__isnull=False).exclude(mirrored):
        yield f"The reversal “{each}” is not the opposite of its entry."
    reversed_ids = LedgerEntry.objects.filter(reverses__isnull=False).values("reverses")
    charges = LedgerEntry.objects.filter(kind=EntryKind.BILL, bill__isnull=False).select_related("bill")
    for each in charges.filter(bill__cancellation__isnull=False).exclude(pk__in=reversed_ids):
        yield f"{each.bill} is cancelled, but its charge of {dollars(each.amount)} still stands."
    for each in charges.filter(bill__cancellation=None, pk__in=reversed_ids):
        yield f"{each.bill} stands, but its charge of {dollars(each.amount)} was reversed."


def payments_match() -> Iterator[str]:
    same = Q(amount=F("entry__amount"), account=F("entry__account"), date=F("entry__date"))
    for payment in Payment.objects.exclude(same).select_related("account__customer"):
        yield f"Account {payment.account}'s payment of {payment} differs from its ledger entry."


def no_day_billed_twice() -> Iterator[str]:
    parts = BilledService.objects.standing().order_by("service_id", "sequence")
    last = None
    for part in parts.values("service_id", "bill_id", "sequence", "start_date", "end_date", "months").iterator():
        follows = last if last and last["service_id"] == part["service_id"] else None
        if follows and part["months"] and part["start_date"] < follows["end_date"]:
            yield f"{Bill.objects.get(pk=part['bill_id'])} covers days that an earlier bill covered."
        last = part
    for item in RunItem.objects.filter(outcome=Outcome.POSTED, bill=None).select_related("account__customer", "run"):
        yield f"The register says that {item} was posted, but there is no bill."
