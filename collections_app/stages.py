"""Where each account stands in collections, and what comes next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, TextChoices

from accounts.models.customers import Account
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Disconnection
from collections_app.arrears import accounts_behind
from collections_app.cases import Case, each_case
from collections_app.models.arrangements import Arrangement
from collections_app.models.debts import Referral
from collections_app.models.notices import Notice
from collections_app.notices.nonpayment import why_no_notice
from collections_app.protections.installments import next_installment
from collections_app.shutoff.check import Check, Reason, Verdict
from collections_app.shutoff.reconnection import off_for_nonpayment, unmet_conditions
from collections_app.shutoff.withdrawal import CHECKED_CAUSES
from collections_app.terms import NOTICE_ON_BILL
from core.money import Money, dollars, total
from core.periods import DAY
from rates.policy import MissingFigure


class Stage(TextChoices):
    PAST_DUE = "past-due", "Past due"
    NOTICE = "notice", "Notice running"
    DUE = "due", "Notice has run"
    ORDERED = "ordered", "Shut-off ordered"
    OFF = "off", "Disconnected"
    ARRANGED = "arranged", "On a plan"
    HELD = "held", "Protected"
    CLOSED = "closed", "Closed, owing"


_PROTECTIONS = (Reason.WINTER, Reason.MEDICAL, Reason.DISPUTE, Reason.PLEDGE)
_WAITING = (Reason.NOTICE_PERIOD, Reason.SECOND_NOTICE, Reason.TENANT_NOTICE)


@dataclass(frozen=True)
class Position:
    account: Account
    past_due: Money
    stage: Stage
    next_step: str
    date: date | None


class Board:
    """Places any number of cases for one day, in a fixed number of queries."""

    def __init__(self, check: Check, account: Account | None = None) -> None:
        self.check = check
        theirs = Q(account=account) if account else Q()
        switching = Q(kind=OrderKind.DISCONNECT, cause__in=CHECKED_CAUSES) | Q(kind=OrderKind.RECONNECT)
        self.orders = {
            (each.account_id, each.kind): each for each in ServiceOrder.objects.pending().filter(theirs, switching)
        }
        self.referrals = {each.account_id: each for each in Referral.objects.open().filter(theirs)}

    def position(self, case: Case) -> Position:
        try:
            stage, step, day = self._place(case)
        except MissingFigure as missing:
            stage, step, day = Stage.PAST_DUE, str(missing), None
        return Position(case.account, case.standing.past_due, stage, step, day)

    def _place(self, case: Case) -> tuple[Stage, str, date | None]:
        if off_for_nonpayment(case):
            if order := self.orders.get((case.account.pk, OrderKind.RECONNECT)):
                return Stage.OFF, f"Reconnect, on order {order.pk}.", order.scheduled_date
            unmet = " ".join(unmet_conditions(case))
            return Stage.OFF, unmet or "Order the reconnection.", None if unmet else case.today
        if order := self.orders.get((case.account.pk, OrderKind.DISCONNECT)):
            return Stage.ORDERED, f"Disconnect, on order {order.pk}.", order.scheduled_date
        if case.arrangement and all(notice.for_nonpayment for notice in case.notices):
            if installment := next_installment(case.arrangement, case.today):
                return Stage.ARRANGED, f"An installment of {dollars(installment.amount)} is due.", installment.due_date
            return Stage.ARRANGED, "The rest is due, within the plan's monthly limit.", None
        if not case.services:
            return (Stage.CLOSED, *self._after_closing(case))
        verdict = self.check.account(case)
        if protections := [bar.text for bar in verdict.bars if bar.reason in _PROTECTIONS]:
            return Stage.HELD, " ".join(protections), None
        if verdict.notice and Reason.NOTICE_EXPIRED not in verdict.reasons:
            return self._under_notice(case, verdict, verdict.notice)
        return (Stage.PAST_DUE, *self._before_notice(case))

    def _under_notice(self, case: Case, verdict: Verdict, notice: Notice) -> tuple[Stage, str, date | None]:
        if waiting := [bar.text for bar in verdict.bars if bar.reason in _WAITING]:
            named = max(each.disconnect_date for each in case.served if notice.pk in (each.pk, each.first_id))
            return Stage.NOTICE, " ".join(waiting), named if named > case.today else None
        return (
            Stage.DUE,
            "Order the disconnection, or make an arrangement.",
            self.check.terms.first_day_after(case.today - DAY),
        )

    def _before_notice(self, case: Case) -> tuple[str, date | None]:
        terms, today = self.check.terms, case.today
        if why := why_no_notice(case, case.service_arrears, terms):
            return why, None
        if terms.policy.enabled(NOTICE_ON_BILL, today):
            last = terms.calendar.last_of_month(today)
            return "A disconnection notice goes on the next bill.", last if last >= today else None
        if case.notices:
            due = case.standing.next_due_date
            return "The notice has expired. Another follows the next bill.", due and terms.calendar.add(due, 1)
        return "A disconnection notice is sent.", terms.calendar.add(today - DAY, 1)

    def _after_closing(self, case: Case) -> tuple[str, date | None]:
        referral = self.referrals.get(case.account.pk)
        if referral is None:
            return "Warn that the debt may go to an agency.", None
        if referral.referred_date:
            return f"With {referral.agency}.", None
        return "Refer it to an agency.", referral.earliest_date


def in_collections(case: Case) -> bool:
    return bool(case.standing.past_due or case.notices or case.arrangement or off_for_nonpayment(case))


def positions(today: date) -> Iterator[Position]:
    off = Disconnection.objects.filter(on_date=None, cause=Disconnection.Cause.NONPAYMENT, service__end_date=None)
    accounts = Account.objects.filter(
        Q(pk__in=accounts_behind(today).values("pk"))
        | Q(pk__in=Notice.objects.standing().values("account"))
        | Q(pk__in=Arrangement.objects.filter(status=Arrangement.Status.STANDING).values("account"))
        | Q(pk__in=off.values("service__account"))
    )
    board = Board(Check.on(today))
    return (board.position(case) for case in each_case(accounts, today) if in_collections(case))


def totals(found: Sequence[Position]) -> list[tuple[Stage, int, Money]]:
    by_stage = {stage: [each.past_due for each in found if each.stage == stage] for stage in Stage}
    return [(stage, len(amounts), total(amounts)) for stage, amounts in by_stage.items()]
