from collections.abc import Sequence

from accounts.desk import ACTIONS, Action, Group
from billing import corrections  # noqa: F401  Declares its setting.
from billing.drafting.drafts import Occasion
from billing.statements import ON_STATEMENT, Statement
from core.figures import long_date


def name_the_cancelled_bill(statements: Sequence[Statement], occasion: Occasion) -> None:
    for statement in statements:
        if cancelled := statement.bill.replaces:
            text = f"This replaces the bill of {long_date(cancelled.date)}, whose charges have been taken off."
            statement.say("Corrected bill", f"{text} Our letter gives the reason.")


ON_STATEMENT.add(name_the_cancelled_bill)
ACTIONS.add(Action(Group.MONEY, "Why is the bill so high?", "billing:explain-latest"), order=15)
