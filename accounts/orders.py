"""Ordering, printing, withdrawing and completing service orders."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.meter_exchange import NewMeter, Registers, meter_at, set_meter, take_read
from accounts.models.orders import SETS_METER, TURNS_OFF, TURNS_ON, OrderKind, OrderStatus, ServiceOrder
from accounts.models.services import Disconnection, Service
from accounts.models.work import WorkItem
from accounts.order_terms import (
    TRIP_FEE,
    BadOrder,
    check_dates,
    inspection_needed,
    standing_disconnection,
    usual_fee,
)
from accounts.tenant_notice import notify_tenant, recall_notice
from accounts.work import raise_work
from core.duties import Duty
from core.figures import long_date
from core.hooks import Hook
from core.refusals import Refusal
from rates.policy import Policy


class OrderBarred(Refusal):
    def __init__(self, reasons: list[str]) -> None:
        super().__init__(" ".join(reasons))
        self.reasons = reasons


class Step(Enum):
    ORDER = "order"
    PRINT = "print"
    COMPLETE = "complete"


@dataclass(frozen=True)
class Attempt:
    """A step that is about to be taken. `day` is when the work is to be done, or was done."""

    order: ServiceOrder
    step: Step
    day: date
    now: datetime


@dataclass(frozen=True)
class Completion:
    """What the crew reports."""

    date: date
    # Of the meter that was there when they came.
    registers: Registers | None = None
    new_meter: NewMeter | None = None
    crew: str = ""
    outcome: str = ""
    # The trip was the customer's doing, and draws the fee for a special trip.
    chargeable: bool = False
    inspection: str = ""
    # The meter failed its test.
    faulty: bool = False


# Each gives its reasons against a step, a sentence each. No role overrides them.
BARS: Hook[Callable[[Attempt], Iterable[str]]] = Hook()
# These two are called in the order's transaction, with its account locked, and are handed the business date.
AFTER_COMPLETION: Hook[Callable[[ServiceOrder, Completion, date], None]] = Hook()
AFTER_WITHDRAWAL: Hook[Callable[[ServiceOrder, date], None]] = Hook()
# Each gives (label, text) lines for the crew's copy.
CREW_LINES: Hook[Callable[[ServiceOrder, date], Iterable[tuple[str, str]]]] = Hook()


def order_for(service: Service, kind: OrderKind, on: date, **fields: object) -> ServiceOrder:
    """An order that is ready to `place_order`."""
    fields = {"account": service.account, **fields}
    return ServiceOrder(service=service, premises=service.premises, kind=kind, scheduled_date=on, **fields)


def reasons_against(order: ServiceOrder, step: Step, now: datetime, day: date | None = None) -> list[str]:
    attempt = Attempt(order, step, day or max(order.scheduled_date, now.date()), now)
    return [reason for bar in (_state_of_service, *BARS) for reason in bar(attempt)]


@transaction.atomic
def place_order(order: ServiceOrder, now: datetime) -> ServiceOrder:
    """Returns the stored order, which for a key that was used before is the first one."""
    _lock(order)
    if order.key and (earlier := ServiceOrder.objects.filter(key=order.key).first()):
        return earlier
    if order.kind == OrderKind.COURTESY:
        order.cause = Disconnection.Cause.COURTESY
    _check_request(order)
    check_dates(order, now.date())
    _insist_unbarred(order, Step.ORDER, now)
    order.save()
    notify_tenant(order, now.date())
    return order


@transaction.atomic
def reschedule_order(order: ServiceOrder, day: date, now: datetime) -> None:
    """The crew's copy is out of date, so the order is to be printed again."""
    _lock_pending(order)
    sooner = day < order.scheduled_date
    order.scheduled_date, order.status = day, OrderStatus.OPEN
    check_dates(order, now.date())
    _insist_unbarred(order, Step.ORDER, now)
    if sooner:
        notify_tenant(order, now.date())
    order.save()


@transaction.atomic
def mark_printed(order: ServiceOrder, now: datetime) -> None:
    _lock_pending(order)
    _insist_unbarred(order, Step.PRINT, now)
    order.status, order.printed_at = OrderStatus.PRINTED, now
    order.save()


@transaction.atomic
def withdraw_order(order: ServiceOrder, reason: str, today: date) -> None:
    _lock_pending(order)
    if not reason.strip():
        raise BadOrder("Say why the order is withdrawn.", field="reason")
    order.status, order.closed_date, order.outcome = OrderStatus.WITHDRAWN, today, reason
    order.save()
    recall_notice(order)
    for react in AFTER_WITHDRAWAL:
        react(order, today)


@transaction.atomic
def complete_order(order: ServiceOrder, done: Completion, now: datetime) -> None:
    today = now.date()
    _lock_pending(order)
    if done.date > today:
        raise BadOrder(f"{long_date(done.date)} is in the future.", field="date")
    order.inspection = done.inspection or order.inspection
    _insist_unbarred(order, Step.COMPLETE, now, done.date)
    order.status, order.closed_date = OrderStatus.COMPLETED, done.date
    order.crew, order.outcome = done.crew, done.outcome
    order.fee_code = fee_for(order, Policy(), chargeable=done.chargeable)
    if order.service:
        _record_meter_work(order, order.service, done, today)
        _switch(order, order.service, done.date)
    order.save()
    if done.faulty:
        _question_bills(order, today)
    if order.service and order.kind == OrderKind.COURTESY:
        _order_restoration(order, order.service, today)
    for react in AFTER_COMPLETION:
        react(order, done, today)


def fee_for(order: ServiceOrder, policy: Policy, *, chargeable: bool = False) -> str:
    """The code of the fee that the order names, or else of its usual one. Nothing if it is waived."""
    if order.fee_waiver:
        return ""
    trip = policy.optional(TRIP_FEE, order.scheduled_date) if chargeable else None
    return order.fee_code or usual_fee(order, policy) or trip or ""


def _lock(order: ServiceOrder) -> None:
    lock_accounts([order.account_id, order.service.account_id if order.service else order.account_id])


def _lock_pending(order: ServiceOrder) -> None:
    _lock(order)
    order.refresh_from_db()
    if not order.is_pending:
        why = f" {order.outcome}" if order.status == OrderStatus.WITHDRAWN else ""
        raise BadOrder(f"Order {order.pk} has already been {order.status}.{why}")


def _insist_unbarred(order: ServiceOrder, step: Step, now: datetime, day: date | None = None) -> None:
    if reasons := reasons_against(order, step, now, day):
        raise OrderBarred(reasons)


def _check_request(order: ServiceOrder) -> None:
    if (order.kind in TURNS_OFF) != bool(order.cause):
        raise BadOrder("A disconnection needs a cause, and no other order has one.", field="cause")
    if order.service is None:
        if order.kind not in (OrderKind.CONNECT, OrderKind.NEW_CONNECTION, OrderKind.OTHER):
            raise BadOrder("Choose the service that this work is for.", field="service")
        return
    pending = (
        order.service.orders.pending().filter(kind=order.kind, cause=order.cause).exclude(kind=OrderKind.OTHER).first()
    )
    if pending:
        raise BadOrder(f"That is already ordered: order {pending.pk}, for {long_date(pending.scheduled_date)}.")
    installed = meter_at(order.service)
    if not installed and order.kind in (OrderKind.READ, OrderKind.EXCHANGE, OrderKind.TEST, OrderKind.OPT_OUT):
        raise BadOrder("This service has no meter.", field="service")
    if order.remote and not (installed and installed.meter.remote_switch and order.kind in TURNS_ON + TURNS_OFF):
        raise BadOrder("Only turning a remotely switched meter on or off can be done remotely.", field="remote")


def _state_of_service(attempt: Attempt) -> Iterable[str]:
    order, service = attempt.order, attempt.order.service
    if service is None:
        return
    off = standing_disconnection(service)
    if order.kind in TURNS_OFF and off:
        yield f"The service has been off since {long_date(off.off_date)}."
    if order.kind in TURNS_OFF and attempt.day < order.scheduled_date:
        yield f"It is not to be turned off before {long_date(order.scheduled_date)}."
    if order.kind in TURNS_ON and not off:
        yield "The service is already on."
    if order.kind == OrderKind.RECONNECT and service.end_date:
        yield "This service has ended. Start service for whoever is there now."
    if order.kind in TURNS_ON and not order.inspection and (why := inspection_needed(service, attempt.day, Policy())):
        yield why


def _record_meter_work(order: ServiceOrder, service: Service, done: Completion, today: date) -> None:
    source = f"Service order {order.pk}"
    if done.new_meter and order.kind in SETS_METER:
        order.read = set_meter(service, done.date, done.registers, done.new_meter, source, today)
    elif order.kind in (OrderKind.EXCHANGE, OrderKind.OPT_OUT):
        raise BadOrder("Enter the meter that was put in.", field="new_number")
    elif done.registers and (installed := meter_at(service)):
        order.read = take_read(installed, done.date, done.registers, source, today)
    elif order.kind == OrderKind.READ:
        raise BadOrder("Enter the read.", field="value")


def _switch(order: ServiceOrder, service: Service, day: date) -> None:
    if order.kind not in TURNS_ON + TURNS_OFF:
        return
    last = service.disconnections.last()
    if (since := (last.on_date or last.off_date) if last else service.start_date) > day:
        raise BadOrder(f"The service was last turned on or off later than that, on {long_date(since)}.", field="date")
    if order.kind in TURNS_OFF:
        Disconnection.objects.create(service=service, cause=order.cause, off_date=day)
    elif last:
        last.on_date = day
        last.save()


def _question_bills(test: ServiceOrder, today: date) -> None:
    item = {"title": "A meter failed its test: correct its bills", "detail": test.outcome, "duty": Duty.BILL}
    raise_work([WorkItem(key=f"failed-test:{test.pk}", account=test.account, date=today, **item)])


def _order_restoration(courtesy: ServiceOrder, service: Service, today: date) -> None:
    """The customer asked for it with the shut-off, so it needs no further notice."""
    day = max(courtesy.restore_date or today, today)
    why = f"End of the courtesy shut-off, order {courtesy.pk}."
    order_for(service, OrderKind.RECONNECT, day, remote=courtesy.remote, instructions=why).save()
