"""The arithmetic of an arrangement: its schedule, and how far behind it is."""

from collections.abc import Sequence
from datetime import date

from billing.aging import Standing
from collections_app.arrears import paid_since
from collections_app.models.arrangements import Arrangement, Installment
from core.money import ZERO, Money, split, total
from core.periods import DAY, add_months, months_between


def months_through(first: date, last: date) -> int:
    """How many monthly payments, starting on `first`, fall due by `last`."""
    months = months_between(first, last)
    return max(months + (add_months(first, months) <= last), 0)


def schedule(amount: Money, first: date, months: range) -> list[Installment]:
    """Equal to within a cent. `months` counts from `first`, so that a plan due on the 31st stays on the month's end."""
    shares = split(amount, [1] * len(months))
    return [
        Installment(due_date=add_months(first, month), amount=share)
        for month, share in zip(months, shares, strict=True)
    ]


def behind(arrangement: Arrangement, standing: Standing, disputed: Money = ZERO) -> Money:
    """What should have been paid before the standing's day, and has not been.

    New bills and fees must be paid as they fall due, so all that may be past due is the installments still to come.
    A plan with a monthly limit asks for no more than that limit.
    """
    on = standing.on
    installments: Sequence[Installment] = list(arrangement.installments.all())
    short = standing.past_due - disputed - total(each.amount for each in installments if each.due_date >= on)
    if arrangement.monthly_limit is not None and arrangement.respread_date is None:
        last = min(on - DAY, arrangement.limit_date or date.max)
        limit = arrangement.monthly_limit * months_through(arrangement.first_date, last)
        short = min(short, limit - paid_since(arrangement.ledger_mark, standing))
    return max(short, ZERO)


def paid_off(arrangement: Arrangement, standing: Standing) -> bool:
    """Nothing being past due is not enough while installments remain.

    Payments go to the oldest debt, so what the customer is paying off may by now be part of a bill that is not yet due.
    """
    if next_installment(arrangement, standing.on) is None:
        return not standing.past_due
    return not any(debt.due_date or debt.entry_id <= arrangement.ledger_mark for debt in standing.debts)


def next_installment(arrangement: Arrangement, on: date) -> Installment | None:
    return next((each for each in arrangement.installments.all() if each.due_date >= on), None)
