"""The daily charge: the month's ordinary bill so far, less what earlier days have charged.

So no rounding builds up, a late read trues itself up, and the whole month is that bill to the cent. When the
month ends the bill is posted in place of the daily charges, which keeps the usage and tax records whole.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.models.work import WorkItem
from accounts.work import raise_work
from billing.chart import GL
from billing.drafting.drafter import draft_accounts
from billing.drafting.drafts import Draft, Occasion, ServiceDraft
from billing.ledger import entry, first_open_day, post
from billing.models.bills import BillKind
from billing.models.ledger import EntryKind, LedgerEntry, net_debit
from billing.models.prepay import PrePay
from billing.posting import post_drafts
from core.batches import batches
from core.duties import Duty
from core.models.audit import audit
from core.money import Money, money_sum, total, usd
from core.periods import month_of
from rates.models.schedules import Commodity
from rates.pricing.values import LineKind

_MONTHLY = (LineKind.FIXED, LineKind.FEE, LineKind.DISCOUNT, LineKind.MINIMUM)


def charge_day(day: date) -> int:
    """Charge every PrePay account up to the start of a day. Returns how many charges it made."""
    due = PrePay.objects.current().filter(start_date__lte=day).exclude(charged_date__gt=day)
    accounts = due.order_by("account_id").values_list("account_id", flat=True)
    charged = sum(charge_accounts(batch, day) for batch in batches(accounts, 500))
    if charged:
        audit(f"Made {charged:,} PrePay charges for {day}")
    return charged


@transaction.atomic
def charge_accounts(account_ids: Sequence[int], day: date) -> int:
    lock_accounts(account_ids)
    by_month = defaultdict(list)
    enrolled = PrePay.objects.current().filter(account__in=account_ids)
    for account_id, month in enrolled.values_list("account_id", "month"):
        by_month[month].append(account_id)
    charged = sum(_charge_month(ids, month, day) for month, ids in by_month.items())
    enrolled.update(charged_date=day)
    return charged


def take_back(account_ids: Sequence[int], month: date, on: date) -> None:
    """Credit a month's daily charges, for a bill that covers the same days."""
    charged = _charged(account_ids, month)
    post(_entry(pk, -charged[pk], month, on, f"PrePay charges for {month:%B}, now itemized") for pk in account_ids)


def cost_so_far(draft: Draft, share: Decimal) -> Money:
    """`share` is how much of the month has passed."""
    return total(_service_so_far(each, share) for each in draft.services)


def _service_so_far(draft: ServiceDraft, share: Decimal) -> Decimal:
    monthly = total(line.amount for line in draft.lines if line.kind in _MONTHLY).amount
    tax = total(line.amount for line in draft.lines if line.kind == LineKind.TAX).amount
    whole = draft.total.amount
    # An opening bill is prorated by days already, and a month with no bill is owed in full.
    ahead = Decimal(0) if draft.measured.partial else monthly * (1 - share) / max(draft.measured.months, 1)
    return whole - (ahead * whole / (whole - tax) if whole != tax else ahead)


def _charge_month(account_ids: Sequence[int], month: date, day: date) -> int:
    days = month_of(month)
    occasion = Occasion(BillKind.PREPAY, min(day, days.end), month)
    on = max(day, first_open_day())
    share = Decimal(max((occasion.through - month).days, 0)) / days.days
    drafts = draft_accounts(account_ids, occasion)
    _ask_for_review((draft for draft in drafts if draft.hold), month, day)
    sound = [draft for draft in drafts if not draft.hold]
    charged = _charged(account_ids, month)
    what = "PrePay daily charge"
    posted = post(_entry(d.account_id, cost_so_far(d, share) - charged[d.account_id], month, on, what) for d in sound)
    if day >= days.end:
        closing = [draft.account_id for draft in sound]
        take_back(closing, month, on)
        post_drafts([draft for draft in sound if draft.services], occasion, on)
        PrePay.objects.current().filter(account__in=closing).update(month=days.end)
    return len(posted)


def _charged(account_ids: Sequence[int], month: date) -> dict[int, Money]:
    entries = LedgerEntry.objects.filter(account__in=account_ids, kind=EntryKind.PREPAY, code=f"{month:%Y-%m}")
    sums = dict(entries.values_list("account").annotate(net=money_sum(net_debit(GL.RECEIVABLE))))
    return {account_id: usd(sums.get(account_id, 0)) for account_id in account_ids}


def _entry(account_id: int, amount: Money, month: date, on: date, description: str) -> LedgerEntry:
    return entry(
        debit=GL.RECEIVABLE,
        credit=GL.SERVICE_REVENUE,
        amount=amount,
        kind=EntryKind.PREPAY,
        code=f"{month:%Y-%m}",
        description=description,
        fund=Commodity.ELECTRIC.value,
        date=on,
        account_id=account_id,
    )


def _ask_for_review(held: Iterable[Draft], month: date, day: date) -> None:
    raise_work(
        WorkItem(
            key=f"prepay-held:{draft.account_id}:{month}",
            account_id=draft.account_id,
            date=day,
            title="PrePay cannot charge this account",
            detail=f"{draft.hold} Mend that and the charges catch up, or end PrePay to review it in the billing run.",
            duty=Duty.BILL,
        )
        for draft in held
    )
