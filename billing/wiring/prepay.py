from datetime import date

from celery.schedules import crontab
from django.http import HttpRequest

from accounts.desk import ACTIONS, FLAGS, Action, Flag, Group
from accounts.models.customers import Account
from accounts.relations import has_any
from billing.drafting.drafts import BILLED_ELSEWHERE
from billing.ledger import AFTER_POSTING
from billing.payments import COUNTER_CHECKS
from billing.prepay import switching
from billing.prepay.charges import charge_day
from billing.prepay.enrollment import check_card_payment, leave_off_the_run, settle_before_closing
from billing.prepay.tasks import order_prepay_disconnections
from billing.prepay.terms import PREPAY, is_on_prepay
from billing.statements import BEFORE_STATEMENT
from core import clock
from core.jobs import schedule
from core.menu import MENU, MenuItem, Section
from core.routines import DAILY_STEPS, DailyStep
from rates.policy import offered


def follow_balances(day: date, today: date) -> int:
    return switching.warn_of_low_credit(today) + switching.order_disconnections(clock.at(today)) if day == today else 0


def prepay_flags(request: HttpRequest, account: Account) -> list[Flag]:
    return [Flag("On PrePay")] if _is_enrolled(request, account) else []


def _is_enrolled(request: HttpRequest, account: Account) -> bool:
    return has_any(account, "prepay") and is_on_prepay(account.pk)


BILLED_ELSEWHERE.add(leave_off_the_run)
BEFORE_STATEMENT.add(settle_before_closing)
COUNTER_CHECKS.add(check_card_payment)
AFTER_POSTING.add(lambda entries: switching.follow_credits(entries, clock.now()))
DAILY_STEPS.add(DailyStep("PrePay charges", lambda day, today: charge_day(day)), order=10)
DAILY_STEPS.add(DailyStep("PrePay warnings and disconnections", follow_balances), order=90)
schedule(order_prepay_disconnections.name, crontab(minute=15))
MENU.add(MenuItem(Section.BILLING, "PrePay", "billing:prepay", offered(PREPAY)), order=70)
FLAGS.add(prepay_flags)
ACTIONS.add(
    Action(
        Group.PROGRAMS,
        "Join PrePay",
        "billing:join-prepay",
        offered(PREPAY),
        suits=lambda request, account: not _is_enrolled(request, account),
    ),
    Action(Group.PROGRAMS, "Leave PrePay", "billing:leave-prepay", suits=_is_enrolled),
)
