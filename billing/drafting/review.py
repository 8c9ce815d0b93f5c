"""Holds a priced draft that looks wrong, until a clerk accepts it."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.db.models import F, Window
from django.db.models.functions import RowNumber

from billing.drafting.drafts import Draft, Held, Occasion
from billing.models.bills import Bill, BillKind
from billing.models.runs import HoldKind
from billing.terms import HIGH_BILL_MARGIN, HIGH_BILL_TIMES, LONGEST_CATCH_UP
from core.figures import count, long_date
from core.money import dollars

BILLS_AVERAGED = 12


def recent_totals(account_ids: Iterable[int]) -> dict[int, list[Decimal]]:
    """Each account's last regular bills, newest first."""
    bills = Bill.objects.standing().filter(account__in=list(account_ids)).exclude(kind=BillKind.CLOSING)
    newest_first = Window(RowNumber(), partition_by=F("account"), order_by=("-month", "-id"))
    recent = bills.annotate(place=newest_first).filter(place__lte=BILLS_AVERAGED).order_by("-month", "-id")
    totals: dict[int, list[Any]] = defaultdict(list)
    for account_id, amount in recent.values_list("account_id", "new_charges"):
        totals[account_id].append(amount)
    return totals


def doubt(draft: Draft, recent: list[Decimal], occasion: Occasion) -> Held | None:
    policy, on = occasion.policy, occasion.through
    for each in draft.services:
        if each.measured.months > 1 and each.measured.months > policy.get(LONGEST_CATCH_UP, on):
            since = long_date(each.measured.period.start)
            reason = f"It covers {each.measured.months} months: the service has not been billed since {since}."
            return Held(HoldKind.LONG_PERIOD, reason, each.service)
    if not recent:
        return None
    amount, average = draft.total.amount, sum(recent, Decimal(0)) / len(recent)
    if amount >= average * policy.get(HIGH_BILL_TIMES, on) and (
        amount >= average + policy.get(HIGH_BILL_MARGIN, on).amount
    ):
        bills = count(len(recent), "bill")
        reason = f"{dollars(amount)} is far above {dollars(average)}, the average of the last {bills}."
        dearest = max(draft.services, key=lambda each: each.total)
        reads = [read for read in dearest.record.reads if read.date == dearest.measured.period.end]
        return Held(HoldKind.HIGH_BILL, reason, dearest.service, reads[0] if reads else None)
    return None
