"""The rows of collections' reports."""

from collections.abc import Iterator

from accounts.models.customers import Account
from accounts.models.orders import OrderStatus
from accounts.models.services import Disconnection
from collections_app.afterwards.agency import still_to_collect
from collections_app.cases import each_case, still_owed
from collections_app.heat.days import alerts_covering
from collections_app.models.debts import Referral
from collections_app.models.notices import Notice, NoticeKind, Reminder
from collections_app.models.shutoffs import HeatReconnection
from collections_app.shutoff.check import Check
from core.periods import add_months
from core.reports import Asked

Rows = Iterator[list[object]]


def notice_rows(asked: Asked) -> Rows:
    notices = Notice.objects.exclude(kind=NoticeKind.TENANT).filter(date__range=(asked.period.start, asked.today))
    for each in notices.select_related("account", "first").iterator():
        first = each.first or each
        yield [each.account.number, each.date, each.kind, each.disconnect_date, each.amount, each.cause, first.ending]


def shutoff_rows(asked: Asked) -> Rows:
    check = Check.on(asked.today)
    for case in each_case(Account.objects.filter(pk__in=Notice.objects.standing().values("account")), asked.today):
        verdict = check.account(case)
        if notice := verdict.notice or next(iter(case.notices), None):
            reasons, why = " ".join(verdict.reasons), " ".join(bar.text for bar in verdict.bars)
            owed = still_owed(notice, case.standing)
            yield [case.account.number, verdict.allowed, reasons, notice.disconnect_date, owed, why]


def call_rows(asked: Asked) -> Rows:
    """Those reminded since their last bill, who still owe it."""
    reminded = Reminder.objects.filter(date__gt=add_months(asked.today, -1)).exclude(account__customer__phone="")
    missed = dict(reminded.order_by("due_date").values_list("account_id", "due_date"))
    for case in each_case(Account.objects.filter(pk__in=reminded.values("account")), asked.today):
        if case.collectible and not (case.arrangement or case.pledge or case.prepaid):
            customer = case.account.customer
            yield [case.account.number, customer.name, customer.phone, case.collectible, missed[case.account.pk]]


def heat_rows(asked: Asked) -> Rows:
    """Every disconnection on a day of an alert, whatever its cause, and every request to be reconnected."""
    span = (asked.period.start, asked.today)
    turned_off = Disconnection.objects.filter(off_date__range=span).select_related(
        "service__account", "service__premises"
    )
    alerts = {day: alerts_covering(day) for day in turned_off.order_by().values_list("off_date", flat=True).distinct()}
    for off in turned_off.filter(off_date__in=[day for day, covering in alerts.items() if covering]):
        service, event = off.service, alerts[off.off_date][0].event
        yield [
            service.account.number,
            off.off_date,
            "disconnected",
            off.cause,
            service.premises.zip,
            event,
            off.on_date,
        ]
    for each in HeatReconnection.objects.filter(date__range=span).select_related("account", "order__premises"):
        event = next((alert.event for alert in alerts_covering(each.date)), "")
        done = each.order.closed_date if each.order.status == OrderStatus.COMPLETED else None
        yield [each.account.number, each.date, "asked to be reconnected", "", each.order.premises.zip, event, done]


def agency_rows(asked: Asked) -> Rows:
    referrals = {each.account_id: each for each in Referral.objects.with_agency()}
    for case in each_case(Account.objects.filter(pk__in=referrals), asked.today):
        account, referral = case.account, referrals[case.account.pk]
        who = [account.customer.name, account.street, account.city, account.state, account.zip, account.customer.phone]
        placed = [referral.agency, referral.warned_date, referral.referred_date, referral.amount, referral.fee]
        yield [account.number, *who, *placed, still_to_collect(case), bool(case.open_disputes)]
