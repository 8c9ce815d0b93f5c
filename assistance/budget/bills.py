"""What budget billing does to a bill: the installment, and the yearly offer."""

from calendar import month_name
from collections.abc import Sequence
from datetime import date
from functools import partial

from assistance import terms
from assistance.budget.estimates import estimated_years, installment
from assistance.budget.plans import deferral, plans
from assistance.eligibility import homes
from assistance.models.enrollments import Enrollment
from billing.drafting.drafts import Occasion
from billing.models.bills import BillKind
from billing.statements import Statement
from core.money import CENT, ZERO, Money, dollars, total, usd
from core.periods import add_months, month_of

# Less usage than this is one season's, and a worse guide than the installment that a plan came with.
_MONTHS_TO_REVISE = 6


def apply_plans(statements: Sequence[Statement], occasion: Occasion) -> None:
    on = statements[0].bill.date
    enrolled = {plan.account_id: plan for plan in plans().in_force(on).filter(account__in=_ids(statements))}
    for statement in statements:
        plan = enrolled.get(statement.bill.account_id)
        if plan and occasion.kind == BillKind.REGULAR:
            _bill_installment(statement, plan, occasion)
        elif plan and (cancelled := statement.bill.replaces) and cancelled.date >= plan.start_date:
            _defer(statement, _charges(statement) - total(part.total for part in cancelled.services.all()))
    if occasion.kind == BillKind.REGULAR and occasion.policy.enabled(terms.BUDGET_BILLING, on):
        first_month = add_months(occasion.month, 1)
        if first_month.month == occasion.policy.get(terms.BUDGET_MONTH, on):
            _announce_next_year(statements, enrolled, first_month, occasion)


def _ids(statements: Sequence[Statement]) -> list[int]:
    return [statement.bill.account_id for statement in statements]


def _charges(statement: Statement) -> Money:
    return total(each.total for each in statement.draft.services)


def _defer(statement: Statement, amount: Money) -> None:
    bill = statement.bill
    statement.entries.append(deferral(bill.account_id, amount, bill.date, "Budget billing", due_date=bill.due_date))


def _bill_installment(statement: Statement, plan: Enrollment, occasion: Occasion) -> None:
    if plan.next_amount:
        plan.amount, plan.next_amount = plan.next_amount, None
        plan.save()
    amount, balance = plan.amount or ZERO, statement.bill.balance
    _defer(statement, _charges(statement) - amount)
    actual = dollars(balance) if balance >= ZERO else f"a credit of {dollars(-balance)}"
    statement.say("Budget billing", f"Your budget installment is {dollars(amount)}. Your actual balance is {actual}.")


def _announce_next_year(
    statements: Sequence[Statement], enrolled: dict[int, Enrollment], first_month: date, occasion: Occasion
) -> None:
    policy, on, begins = occasion.policy, statements[0].bill.date, month_name[first_month.month]
    settled_by = add_months(month_of(first_month).last_day, -policy.get(terms.BUDGET_RESIDENCE_MONTHS, on))
    eligible = (
        homes().filter(account__in=_ids(statements), start_date__lte=settled_by).values_list("account", flat=True)
    )
    billed = [each for statement in statements for each in statement.draft.services]
    estimate = partial(estimated_years, on=on, policy=policy, rates=occasion.rates, being_billed=billed)
    years = estimate(set(eligible) - set(enrolled)) | estimate(enrolled, least_months=_MONTHS_TO_REVISE)
    for statement in statements:
        year, plan = years.get(statement.bill.account_id), enrolled.get(statement.bill.account_id)
        if year is None:
            continue
        if plan is None:
            offer = (
                f"You can pay {dollars(installment(year, ZERO))} each month of the year. Call us in {begins} to join."
            )
            statement.say("Even out your bills with budget billing", offer)
            continue
        before = statement.standing.balance - statement.standing.owed
        remainder = before + _charges(statement) - (plan.amount or ZERO)
        plan.next_amount = max(installment(year, remainder), usd(CENT))
        plan.save()
        left = f"plus {dollars(remainder)} left owing" if remainder >= ZERO else f"less {dollars(-remainder)} overpaid"
        why = f"That is a twelfth of {dollars(year)} estimated for the year, {left}."
        statement.say("Next budget year", f"From {begins} your installment is {dollars(plan.next_amount)}. {why}")
