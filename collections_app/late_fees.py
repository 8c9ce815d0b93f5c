"""Late fees: on one day of each month, or the day after a due date and monthly from then."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Max, Q

from accounts.locking import lock_accounts
from billing.aging import Standing
from billing.balances import standings
from billing.chart import GL
from billing.ledger import entry, first_open_day, post
from billing.models.bills import Bill, BillKind
from billing.models.ledger import EntryKind, LedgerEntry
from billing.prepay.terms import on_prepay
from collections_app.arrears import accounts_behind, amount_disputed
from collections_app.cases import CHUNK
from collections_app.models.debts import Referral
from collections_app.models.protections import Dispute
from core.batches import batches
from core.models.audit import AuditEntry
from core.money import ZERO, Money, dollars, total, usd
from core.periods import DAY, add_months, month_of, months_between
from rates.policy import Policy, Setting, decimal, money, whole

CODE = "late"

DAY_OF_MONTH = Setting(
    "late_fee_day",
    "Day of the month on which late fees are assessed",
    whole,
    "Enter 0 to assess them the day after each due date, and monthly from then, once in a billing cycle.",
)
PERCENT = Setting("late_fee_percent", "Late fee, as a percent of what is past due", decimal)
LEAST_FEE = Setting("late_fee_minimum", "Least late fee", money)
LEAST_BALANCE = Setting("late_fee_threshold", "Least amount past due that draws a late fee", money)
DISPUTE_GRACE = Setting("dispute_grace_days", "Days after a decision in which a disputed amount draws no fee", whole)


@dataclass(frozen=True)
class LateFeeRule:
    percent: Decimal
    least_fee: Money
    least_balance: Money

    @classmethod
    def load(cls, policy: Policy, on: date) -> "LateFeeRule":
        return cls(policy.get(PERCENT, on), policy.get(LEAST_FEE, on), policy.get(LEAST_BALANCE, on))

    def fee(self, base: Money) -> Money:
        if base <= ZERO or base < self.least_balance:
            return ZERO
        return max(usd(base.amount * self.percent / 100), self.least_fee)


def assess_late_fees(day: date, today: date) -> int:
    """A daily step. A day that is being caught up is judged by the ledger as it stood then, and dates its fees."""
    policy = Policy()
    day_of_month = policy.get(DAY_OF_MONTH, day)
    if not _may_be_fee_day(day, day_of_month):
        return 0
    accounts = accounts_behind(day).exclude(pk__in=Referral.objects.with_agency().values("account"))
    chunks = batches(list(accounts.values_list("pk", flat=True)), CHUNK)
    return sum(_assess(ids, day, policy, monthly=bool(day_of_month)) for ids in chunks)


def fee_base(standing: Standing, disputes: Iterable[Dispute]) -> Money:
    past_due = total(debt.unpaid for debt in standing.past_due_debts if debt.kind != EntryKind.DEPOSIT)
    return max(past_due - amount_disputed(disputes, standing.on), ZERO)


@transaction.atomic
def _assess(account_ids: Collection[int], day: date, policy: Policy, *, monthly: bool) -> int:
    lock_accounts(account_ids)
    money = standings(set(account_ids) - on_prepay(account_ids), day)
    if not monthly:
        money = _due_by_cycle(money, day)
    if not money:
        return 0
    rule, disputes = LateFeeRule.load(policy, day), _shielding_disputes(money.keys(), day, policy)
    occasion, posting_date = f"{day:%Y-%m}" if monthly else day, max(day, first_open_day())
    bases = {account_id: fee_base(standing, disputes[account_id]) for account_id, standing in money.items()}
    fees = post(_entry(pk, base, rule, posting_date, f"late:{pk}:{occasion}") for pk, base in bases.items())
    AuditEntry.objects.bulk_create(
        AuditEntry(action=f"Charged a fee: {fee}", account_id=fee.account_id) for fee in fees
    )
    return len(fees)


def _entry(account_id: int, base: Money, rule: LateFeeRule, on: date, key: str) -> LedgerEntry:
    return entry(
        debit=GL.RECEIVABLE,
        credit=GL.LATE_FEE_REVENUE,
        amount=rule.fee(base),
        kind=EntryKind.FEE,
        code=CODE,
        description=f"Late fee on {dollars(base)} past due",
        date=on,
        account_id=account_id,
        key=key,
    )


def _may_be_fee_day(day: date, day_of_month: int) -> bool:
    """Spares most days the work of aging the accounts."""
    last_day = month_of(day).last_day
    if day_of_month:
        return day.day == min(day_of_month, last_day.day)
    eve = Q(due_date__day=day.day - 1)
    return day.day in (1, last_day.day) or Bill.objects.filter(eve).exists() or LedgerEntry.objects.filter(eve).exists()


def _due_by_cycle(money: dict[int, Standing], day: date) -> dict[int, Standing]:
    """Those with a debt that fell past due on this day of some month, and no fee yet in this billing cycle."""
    due = [pk for pk, standing in money.items() if _is_fee_day(standing, day)]
    bills = Bill.objects.filter(account__in=due, kind=BillKind.REGULAR, date__lte=day).order_by()
    cycle_starts = dict(bills.values("account").annotate(last=Max("date")).values_list("account", "last"))
    return {pk: money[pk] for pk in due if not _charged_this_cycle(money[pk], cycle_starts.get(pk, date.min))}


def _is_fee_day(standing: Standing, day: date) -> bool:
    firsts = (
        debt.due_date + DAY for debt in standing.past_due_debts if debt.due_date and debt.kind != EntryKind.DEPOSIT
    )
    return any(add_months(first, months_between(first, day)) == day for first in firsts)


def _charged_this_cycle(standing: Standing, last_bill: date) -> bool:
    """A cycle runs from one regular bill to the next, or for a month if none follows. A waived fee counts."""
    charged = (each.date for each in standing.postings if each.code == CODE and each.reverses_id is None)
    return any(day > last_bill and add_months(day, 1) > standing.on for day in charged)


def _shielding_disputes(account_ids: Collection[int], day: date, policy: Policy) -> dict[int, list[Dispute]]:
    since = day - timedelta(policy.optional(DISPUTE_GRACE, day) or 0)
    found = defaultdict(list)
    for dispute in Dispute.objects.filter(account__in=account_ids).select_related("bill", "credit__approval"):
        if dispute.is_open or (dispute.decided_date and dispute.decided_date >= since):
            found[dispute.account_id].append(dispute)
    return found
