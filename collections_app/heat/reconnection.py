"""Reconnection on a day of a heat alert, and the plan that may be asked for it."""

from dataclasses import dataclass
from datetime import date, datetime
from math import ceil

from django.db import transaction

from accounts.models.customers import Account
from accounts.models.orders import TURNS_ON, ServiceOrder
from accounts.orders import withdraw_order
from collections_app.cases import locked_case
from collections_app.heat.days import alerts_covering
from collections_app.heat.terms import PLAN_PERCENT, PLAN_TARGET
from collections_app.models.arrangements import Arrangement, Installment
from collections_app.models.shutoffs import HeatReconnection
from collections_app.protections.arrangements import BadArrangement, start
from collections_app.protections.installments import months_through, schedule
from collections_app.shutoff.reconnection import off_for_nonpayment, order_reconnections
from core.money import ZERO, Money, usd
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy

# With next to no income the plan would never end. Its monthly limit holds whatever the installments are.
_MOST_MONTHS = 120


class NoHeatReconnection(Refusal):
    pass


@dataclass(frozen=True)
class HeatPlan:
    monthly_limit: Money
    installments: list[Installment]


def heat_plan(owed: Money, monthly_income: Money, policy: Policy, today: date) -> HeatPlan:
    """It clears the debt by the target day, or as soon after as the limit allows."""
    limit = usd(monthly_income.amount * policy.get(PLAN_PERCENT, today) / 100)
    if limit <= ZERO:
        raise BadArrangement("Nothing may be asked on that income. Reconnect without a plan.", field="monthly_income")
    first = add_months(today, 1)
    by_target = months_through(first, policy.get(PLAN_TARGET, today).on_or_after(first))
    months = min(max(by_target, ceil(owed.amount / limit.amount)), _MOST_MONTHS)
    return HeatPlan(limit, schedule(owed, first, range(months)))


@transaction.atomic
def reconnect_for_heat(account: Account, now: datetime, *, monthly_income: Money | None = None) -> list[ServiceOrder]:
    """Today, whatever the day of the week and whatever is owed. With an income, the customer takes a plan."""
    today = now.date()
    case = locked_case(account.pk, today)
    if not alerts_covering(today):
        raise NoHeatReconnection("No heat alert covers today. If there is one, enter it first.")
    services = off_for_nonpayment(case)
    if not services:
        raise NoHeatReconnection("No service on this account is off for nonpayment.")
    if monthly_income is not None and case.collectible and not case.arrangement:
        plan = heat_plan(case.collectible, monthly_income, Policy(), today)
        arrangement = Arrangement(
            key=f"heat:{account.pk}:{len(case.arrangements)}",
            kind=Arrangement.Kind.HEAT,
            amount=case.collectible,
            first_date=plan.installments[0].due_date,
            monthly_limit=plan.monthly_limit,
        )
        start(arrangement, plan.installments, case)
    for order in ServiceOrder.objects.pending().filter(service__in=services, kind__in=TURNS_ON):
        withdraw_order(order, "Brought forward because of a heat alert.", today)
    why, waiver = "Heat alert: reconnect today.", "PrePay" if case.prepaid else ""
    orders = order_reconnections(services, today, now, urgent=True, instructions=why, fee_waiver=waiver)
    for order in orders:
        HeatReconnection.objects.create(order=order, account=account, date=today)
    return orders
