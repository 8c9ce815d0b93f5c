"""Cash that may have to be reported on IRS Form 8300. Meterbook flags it, and a person decides."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.urls import reverse
from django.utils.timezone import localdate

from accounts.locking import lock
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.cashiering.reversals import methods
from billing.models.payments import CashReport, Payment
from core.duties import Duty
from core.figures import long_date
from core.money import Money, dollars, total
from core.periods import DAY
from core.refusals import Refusal
from rates.policy import Policy, Setting, money, whole

THRESHOLD = Setting("large_cash_threshold", "Cash from one payer that is flagged for Form 8300", money)
CASH_METHODS = Setting("large_cash_methods", "Ways of paying that count as cash for Form 8300", methods)
FILING_DAYS = Setting("large_cash_filing_days", "Days to file Form 8300", whole)

# How far back the daily job looks, for payments that were entered late.
_RECENT = timedelta(days=60)


@dataclass(frozen=True)
class LargeCash:
    """One payer's cash within 24 hours."""

    payments: Sequence[Payment]
    file_by: date

    @property
    def last(self) -> Payment:
        return self.payments[-1]

    @property
    def payer(self) -> str:
        return _payer(self.last)

    @property
    def amount(self) -> Money:
        return total(payment.received for payment in self.payments)

    @property
    def decision(self) -> CashReport | None:
        return getattr(self.last, "cash_report", None)


def large_cash(today: date, since: date = date.min) -> list[LargeCash]:
    """Newest first. A payer is known by name, so that cash spread over several accounts adds up."""
    policy = Policy()
    cash = Payment.objects.standing().filter(method__in=policy.get(CASH_METHODS, today), date__range=(since, today))
    by_payer = defaultdict(list)
    for payment in (
        cash.select_related("account__customer", "cash_report").prefetch_related("gifts").order_by("date", "id")
    ):
        by_payer[" ".join(_payer(payment).casefold().split())].append(payment)
    found = [
        LargeCash(run, run[-1].date + timedelta(policy.get(FILING_DAYS, run[-1].date)))
        for payments in by_payer.values()
        for run in _runs(payments, policy)
    ]
    return sorted(found, key=lambda each: (each.last.date, each.last.pk), reverse=True)


@transaction.atomic
def record_decision(cash: LargeCash, on: date, *, filed: bool, note: str) -> CashReport:
    if not filed and not note:
        raise Refusal("Say why it need not be filed.", field="note")
    lock(cash.last.account)
    finish_work(map(_work_key, cash.payments), "Filed" if filed else "Not to be filed")
    return CashReport.objects.update_or_create(payment=cash.last, defaults={"filed": filed, "date": on, "note": note})[
        0
    ]


def flag_large_cash(day: date, today: date) -> int:
    undecided = [
        WorkItem(
            key=_work_key(each.last),
            account=each.last.account,
            date=today,
            title=f"Decide on Form 8300 by {long_date(each.file_by)}",
            detail=f"{each.payer} paid {dollars(each.amount)} in cash within 24 hours.",
            duty=Duty.KEEP_BOOKS,
            url=reverse("billing:decide-large-cash", args=[each.last.pk]),
        )
        for each in large_cash(day, since=day - _RECENT)
        if not each.decision
    ]
    return raise_work(undecided)


def _payer(payment: Payment) -> str:
    return payment.payer or payment.account.customer.name


def _work_key(payment: Payment) -> str:
    return f"large-cash:{payment.pk}"


def _runs(payments: Sequence[Payment], policy: Policy) -> Iterator[list[Payment]]:
    """Each longest run of payments within 24 hours that reaches the threshold."""
    for place, last in enumerate(payments):
        run = [each for each in payments[: place + 1] if _within_a_day(each, last)]
        goes_on = place + 1 < len(payments) and _within_a_day(run[0], payments[place + 1])
        if not goes_on and total(each.received for each in run) >= policy.get(THRESHOLD, last.date):
            yield run


def _within_a_day(earlier: Payment, later: Payment) -> bool:
    """Only the counter knows the hour. Without it, the next day may be within 24 hours, and so counts."""
    if all(each.drawer_id and localdate(each.created_at) == each.date for each in (earlier, later)):
        return later.created_at - earlier.created_at <= DAY
    return later.date - earlier.date <= DAY
