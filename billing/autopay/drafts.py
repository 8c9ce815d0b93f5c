"""Which bills Auto Pay takes, for how much, and which wait for a person."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import median_low

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from accounts.locking import lock_accounts
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.aging import Standing
from billing.balances import standings
from billing.models.autopay import AutoPay, Draft, DraftReview
from billing.models.bills import Bill
from core.batches import batches
from core.business_days import BusinessCalendar
from core.duties import Duty
from core.figures import long_date, number
from core.hooks import Hook
from core.money import ZERO, Money, dollars, total, usd
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy, Setting, decimal, money

TIMES_USUAL = Setting("auto_pay_review_times", "Auto Pay holds a draft above this many times the usual bill", decimal)
ABOVE_USUAL = Setting("auto_pay_review_margin", "Auto Pay holds a draft only if it is this much above the usual", money)
FIRST_LIMIT = Setting("auto_pay_review_first", "Auto Pay holds a draft above this when there is no earlier bill", money)

# Two years takes in the last bill of a service that is billed yearly.
_MONTHS_OF_HISTORY, _USUAL_OF = 24, 12


class NotHeld(Refusal):
    pass


# Each is given account ids and the day, and says for any of them why its draft must wait for a person.
DRAFT_HOLDS: Hook[Callable[[Sequence[int], date], Mapping[int, str]]] = Hook()


@dataclass(frozen=True)
class Planned:
    auto_pay: AutoPay
    bill: Bill
    amount: Money
    # Whether it belongs in today's file.
    is_due: bool
    # Why a person must look first.
    hold: str

    @property
    def is_ready(self) -> bool:
        return self.is_due and not self.hold


def enrolled() -> QuerySet[AutoPay]:
    return AutoPay.objects.filter(end_date=None).select_related("account__customer").order_by("account__number")


def effective_date(today: date) -> date:
    """The day on which a file that is sent today reaches the customers' banks."""
    return BusinessCalendar.load().add(today, 1)


def planned_drafts(enrollments: QuerySet[AutoPay], today: date) -> Iterator[Planned]:
    """Each account's next draft, if it has one. It makes a fixed number of queries for each 500."""
    policy, effective = Policy(), effective_date(today)
    for batch in batches(enrollments, 500):
        ids = [auto_pay.account_id for auto_pay in batch]
        bills, owed = _recent_bills(ids, today), standings(ids, today, counting_later=True)
        holds = {pk: why for ask in DRAFT_HOLDS for pk, why in ask(ids, today).items()}
        for auto_pay in batch:
            own = bills[auto_pay.account_id]
            for bill in _candidates(own, auto_pay, effective):
                review = getattr(bill, "draft_review", None)
                amount = _still_due(bill, owed[auto_pay.account_id])
                if amount := min(amount, review.most) if review else amount:
                    usual = [each.new_charges for each in own[: own.index(bill)]][-_USUAL_OF:]
                    hold = holds.get(auto_pay.account_id) or _out_of_line(auto_pay, amount, usual, policy, today)
                    yield Planned(auto_pay, bill, amount, bill.due_date <= effective, "" if review else hold)
                    break


def planned_for(bill: Bill, today: date) -> Planned | None:
    found = planned_drafts(enrolled().filter(account=bill.account_id), today)
    return next((each for each in found if each.bill == bill), None)


@transaction.atomic
def review_draft(bill: Bill, most: Money, note: str, today: date) -> DraftReview:
    """Allow a bill to be drafted for up to `most`. With $0.00 it is left for the customer to pay."""
    lock_accounts([bill.account_id])
    planned = planned_for(bill, today)
    if planned is None:
        raise NotHeld("This bill is not waiting to be drafted.")
    if most > planned.amount:
        raise NotHeld(f"At most {dollars(planned.amount)} can be drafted.", field="most")
    review = DraftReview.objects.update_or_create(bill=bill, defaults={"most": most, "note": note})[0]
    finish_work([_work_key(bill)], str(review))
    if most < planned.amount:
        # The bill told the customer not to send a payment.
        send_letter(
            bill.account,
            "documents/auto_pay_held.html",
            {"bill": bill, "most": most, "rest": planned.amount - most},
            kind="auto-pay",
            title="Auto Pay will not pay all of your bill",
            on=today,
            key=f"auto-pay-review:{bill.pk}:{most.amount}",
            channel=preferred_channel(bill.account),
        )
    return review


def flag_drafts(day: date, today: date) -> int:
    """Ask for a review as soon as a held bill is posted, so that there is time before it falls due."""
    held = [
        WorkItem(
            key=_work_key(each.bill),
            account=each.auto_pay.account,
            date=today,
            title=f"Review an Auto Pay draft of {dollars(each.amount)}, due {long_date(each.bill.due_date)}",
            detail=each.hold,
            duty=Duty.KEEP_BOOKS,
            url=reverse("billing:review-draft", args=[each.bill.pk]),
        )
        for each in (planned_drafts(enrolled().defer(*AutoPay.secret_fields), today) if day == today else ())
        if each.hold
    ]
    return raise_work(held)


def _work_key(bill: Bill) -> str:
    return f"auto-pay-review:{bill.pk}"


def _recent_bills(account_ids: Sequence[int], today: date) -> dict[int, list[Bill]]:
    recent = Bill.objects.standing().filter(account__in=account_ids, date__gte=add_months(today, -_MONTHS_OF_HISTORY))
    drafted = Exists(Draft.objects.filter(bill=OuterRef("pk"), withdrawn=False))
    bills: dict[int, list[Bill]] = defaultdict(list)
    for bill in recent.annotate(drafted=drafted).select_related("draft_review").order_by("due_date", "id"):
        bills[bill.account_id].append(bill)
    return bills


def _candidates(bills: Sequence[Bill], auto_pay: AutoPay, effective: date) -> list[Bill]:
    """The last bill to have fallen due carries what earlier ones left unpaid. Then come those not yet due."""
    due = [bill for bill in bills if bill.due_date <= effective]
    coming = [*due[-1:], *bills[len(due) :]]
    return [bill for bill in coming if bill.due_date >= auto_pay.start_date and not vars(bill)["drafted"]]


def _still_due(bill: Bill, standing: Standing) -> Money:
    """What the bill asked for and is still unpaid. Later charges wait for a bill to show them."""
    shown = [debt for debt in standing.debts if debt.bill_id == bill.pk or debt.entry_id <= bill.ledger_mark]
    unpaid = total(debt.unpaid for debt in shown if (debt.due_date or bill.due_date) <= bill.due_date)
    return max(min(unpaid, bill.amount_due), ZERO)


def _out_of_line(auto_pay: AutoPay, amount: Money, earlier: Sequence[Money], policy: Policy, today: date) -> str:
    if auto_pay.most and amount > auto_pay.most:
        return f"It is above the {dollars(auto_pay.most)} that the customer allowed."
    if not earlier:
        limit = policy.get(FIRST_LIMIT, today)
        return f"It is a first bill, and above {dollars(limit)}." if amount > limit else ""
    # The median, so that one wild bill does not make the next look usual.
    usual, times = usd(median_low(each.amount for each in earlier)), policy.get(TIMES_USUAL, today)
    if amount > usual * times and amount > usual + policy.get(ABOVE_USUAL, today):
        return f"It is more than {number(times)} times the usual bill of {dollars(usual)}."
    return ""
