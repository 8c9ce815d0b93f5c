from collections.abc import Iterator, Sequence
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

import billing.autopay.files  # noqa: F401  Declares its settings.
from accounts.desk import ACTIONS, FLAGS, Action, Flag, Group
from accounts.models.customers import Account
from accounts.relations import if_any
from billing.autopay.drafts import flag_drafts
from billing.autopay.enrollment import ENROLLMENT_BARS, enrollment_of
from billing.drafting.drafts import Occasion
from billing.models.autopay import AutoPay
from billing.prepay.enrollment import PREPAY_BARS
from billing.prepay.terms import is_on_prepay
from billing.statements import ON_STATEMENT, Statement
from core.figures import long_date
from core.menu import MENU, MenuItem, Section
from core.money import ZERO
from core.routines import DAILY_STEPS, DailyStep


@if_any("auto_pays")
def auto_pay_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    if auto_pay := enrollment_of(account):
        yield Flag(f"Auto Pay from {auto_pay}", "info", reverse("billing:auto-pay", args=[account.pk]))


def say_it_will_be_drafted(statements: Sequence[Statement], occasion: Occasion) -> None:
    enrolled = AutoPay.objects.filter(account__in=[each.bill.account_id for each in statements], end_date=None)
    by_account = {auto_pay.account_id: auto_pay for auto_pay in enrolled.defer(*AutoPay.secret_fields)}
    for statement in statements:
        if (auto_pay := by_account.get(statement.bill.account_id)) and statement.bill.balance > ZERO:
            due = long_date(statement.bill.due_date)
            statement.say("Auto Pay", f"Please do not send a payment. We will take it from {auto_pay} on {due}.")


def not_on_prepay(account: Account, today: date) -> Iterator[str]:
    if is_on_prepay(account.pk):
        yield "An account on PrePay cannot use Auto Pay."


def not_on_auto_pay(account: Account, today: date) -> Iterator[str]:
    if enrollment_of(account):
        yield "The account is on Auto Pay, which must be stopped first."


MENU.add(MenuItem(Section.MONEY, "Auto Pay", "billing:drafts"), order=20)
ACTIONS.add(Action(Group.PROGRAMS, "Auto Pay", "billing:auto-pay"), order=10)
FLAGS.add(auto_pay_flags)
ON_STATEMENT.add(say_it_will_be_drafted)
ENROLLMENT_BARS.add(not_on_prepay)
PREPAY_BARS.add(not_on_auto_pay)
DAILY_STEPS.add(DailyStep("Auto Pay drafts to review", flag_drafts))
