from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.http import HttpRequest

from accounts.desk import ACTIONS, PANELS, Action, Group, Panel
from accounts.models.customers import Account
from accounts.relations import if_any
from billing.deposit_review import outlook_text, review_deposits
from billing.deposits import deposit_faults, each_holding, holdings
from billing.models.deposits import Deposit
from core import clock
from core.money import total
from core.reports import REPORTS, Asked, Report
from core.routines import DAILY_STEPS, PROOFS, DailyStep, Proof
from rates.policy import MissingFigure, Policy, policy_for


@if_any("deposits")
def deposits_panel(request: HttpRequest, account: Account) -> Panel | None:
    held, policy = holdings(account, clock.today()), policy_for(request)
    deposits = [(holding, outlook_text(holding, account.services.all(), policy)) for holding in held]
    return Panel("billing/deposits_panel.html", {"deposits": deposits}) if deposits else None


def deposit_rows(asked: Asked) -> Iterator[Sequence[object]]:
    policy = Policy()
    standing = Deposit.objects.filter(Q(released_date=None) | Q(released_date__gt=asked.today))
    standing = standing.filter(entry__date__lte=asked.today).select_related("account__customer")
    for holding in each_holding(standing.order_by("account__number", "pk"), asked.today):
        deposit, account = holding.deposit, holding.deposit.account
        try:
            interest = total(year.amount for year in holding.interest(policy))
        except MissingFigure:
            interest = None
        yield (
            account.number,
            account.customer.name,
            deposit.date,
            deposit.amount,
            holding.held,
            holding.unpaid,
            interest,
        )


ACTIONS.add(
    Action(
        Group.MONEY, "Require a deposit", "billing:require-deposit", suits=lambda _, account: not account.closed_date
    ),
    order=60,
)
PANELS.add(deposits_panel, order=60)
REPORTS.add(
    Report(
        "deposits",
        "Deposits and their interest",
        "Each deposit not yet released: how much of it is held, and the interest that it has earned.",
        ("account", "name", "date", "amount", "held", "unpaid", "interest"),
        deposit_rows,
    )
)
DAILY_STEPS.add(DailyStep("Deposits up for credit", lambda day, today: review_deposits(today)), order=20)
PROOFS.add(Proof("The deposits on file are those in the books", deposit_faults))
