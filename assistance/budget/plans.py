"""Joining and leaving budget billing."""

from calendar import month_name
from collections.abc import Iterator
from datetime import date

from django.db import transaction

from accounts.locking import lock
from accounts.models.customers import Account
from accounts.models.work import WorkItem
from accounts.work import raise_work
from assistance import terms
from assistance.budget.estimates import MONTHS, estimated_years, installment
from assistance.certification import current_certification
from assistance.eligibility import Applicant, NotEligible, finding, homes, is_residential
from assistance.enrolling import end, enroll
from assistance.letters import write
from assistance.models.enrollments import Enrollment, EnrollmentQuerySet, Program
from billing.balances import each_standing, standing
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.moves import MoveOut
from core.figures import long_date, number
from core.money import ZERO, Money, dollars, usd
from core.periods import add_months
from rates.models.schedules import Commodity
from rates.policy import Policy
from rates.tariffs import RateBook


def plans() -> EnrollmentQuerySet:
    return Enrollment.objects.current().filter(program=Program.BUDGET)


def suggested_installment(account: Account, today: date) -> Money | None:
    year = estimated_years([account.pk], today, Policy(), RateBook()).get(account.pk)
    return None if year is None else installment(year, ZERO)


def reasons_against(account: Account, today: date) -> list[str]:
    """A low-income household may join in any month, however long it has lived there."""
    policy = Policy()
    if not (home := is_residential(account)).met:
        return [home.text]
    reasons = list(_usual_terms(account, today, policy))
    if reasons and (household := current_certification(account, today)):
        found = finding(Applicant(account, household, policy, today), Program.BUDGET)
        return [] if found.qualifies else [*reasons, *found.unmet, *filter(None, [found.undecided])]
    return reasons


@transaction.atomic
def join(account: Account, amount: Money, today: date, *, in_advance: bool = False) -> Enrollment:
    if reasons := reasons_against(account, today):
        raise NotEligible(" ".join(reasons))
    plan = Enrollment(
        account=account, customer=account.customer, program=Program.BUDGET, start_date=today, amount=amount
    )
    enroll(plan, today)
    if in_advance:
        pay_in_advance(plan, today)
    paragraphs = [
        f"From your next bill you will pay {dollars(amount)} a month. Each bill will also show your actual balance.",
        "This evens out your payments, and is not a discount. What is left over at the end of the budget year goes "
        "into the next year's amount. A missed payment draws a late fee, and can end the plan.",
    ]
    write(account, "You have joined budget billing", paragraphs, today, f"budget:{plan.pk}")
    return plan


@transaction.atomic
def pay_in_advance(plan: Enrollment, today: date) -> Money:
    """Credit the discount for a year that has been paid ahead. The installments then draw the credit down."""
    lock(plan.account)
    policy = Policy()
    percent = policy.optional(terms.ADVANCE_DISCOUNT, today)
    if not percent or plan.amount is None:
        raise NotEligible("There is no discount for paying in advance.", field="in_advance")
    year = plan.amount * MONTHS
    discount = usd(year.amount * percent / 100)
    if (short := year - discount + standing(plan.account, today).owed) > ZERO:
        raise NotEligible(f"Take a payment of {dollars(short)} first, to cover the year.", field="in_advance")
    credit = entry(
        debit=GL.DISCOUNTS,
        credit=GL.RECEIVABLE,
        amount=discount,
        kind=EntryKind.OTHER,
        code="paid-in-advance",
        description=f"{number(percent)}% off for paying the year in advance",
        date=today,
        account=plan.account,
        key=f"paid-in-advance:{plan.account_id}:{today.year}",
    )
    if not post([credit]):
        raise NotEligible("The account has had this year's discount.", field="in_advance")
    return discount


@transaction.atomic
def leave(plan: Enrollment, today: date, reason: str) -> Money:
    """What was deferred falls due with the next bill, or becomes a credit. Returns it."""
    end(plan, today, reason)
    now = standing(plan.account, today)
    deferred = now.balance - now.owed
    post([deferral(plan.account_id, -deferred, today, "Budget billing settled")])
    return deferred


def settle_on_move_out(move_out: MoveOut, today: date) -> None:
    """Closing or transferring a home's service ends its plan, and the closing bill asks for the whole balance."""
    if move_out.services.exclude(schedule__commodity=Commodity.LIGHTING).exists():
        for plan in plans().filter(account=move_out.account_id):
            leave(plan, today, "The service ended.")


def defer_opening_balance(plan: Enrollment, today: date) -> None:
    """A converted plan's balance is its running remainder, unless the former system had it past due."""
    debts = standing(plan.account, today).debts
    post(
        deferral(plan.account_id, debt.unpaid, today, "Balance carried in the budget plan", settles_id=debt.entry_id)
        for debt in debts
        if debt.kind == EntryKind.OPENING_BALANCE and not debt.is_past_due(today)
    )


def deferral(account_id: int, amount: Money, on: date, description: str, **fields: object) -> LedgerEntry:
    """Moves an amount out of what can fall due. A negative one moves it back."""
    return entry(
        debit=GL.DEFERRED,
        credit=GL.RECEIVABLE,
        amount=amount,
        kind=EntryKind.BUDGET,
        description=description,
        date=on,
        account_id=account_id,
        **fields,
    )


def question_missed_installments(day: date) -> int:
    """Ending a plan is left to a person, once more than one installment is past due."""
    behind = [
        WorkItem(
            key=f"budget-behind:{account.pk}:{now.past_due_debts[0].entry_id}",
            account=account,
            date=day,
            title=f"More than one budget installment is past due ({dollars(now.past_due)}). Should the plan end?",
        )
        for account, now in each_standing(Account.objects.filter(pk__in=plans().values("account")), day)
        if sum(debt.kind in (EntryKind.BILL, EntryKind.BUDGET) for debt in now.past_due_debts) > 1
    ]
    return raise_work(behind)


def _usual_terms(account: Account, today: date, policy: Policy) -> Iterator[str]:
    month, months = policy.get(terms.BUDGET_MONTH, today), policy.get(terms.BUDGET_RESIDENCE_MONTHS, today)
    if today.month != month:
        yield f"Budget billing is joined in {month_name[month]}, except by certified low-income households."
    since = homes().filter(account=account).earliest("start_date").start_date
    if add_months(since, months) > today:
        yield f"It needs {months} months at the address, and service there began on {long_date(since)}."
