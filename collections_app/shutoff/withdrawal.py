"""Holds every step of a disconnection order to the shut-off check, and takes back an order that comes to fail it."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.models.orders import OrderKind, OrderStatus, ServiceOrder, ServiceOrderQuerySet
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from accounts.orders import Attempt, Step, withdraw_order
from accounts.work import raise_work
from collections_app.cases import load_case
from collections_app.shutoff.check import Check, Reason, may_disconnect
from core.duties import Duty

CHECKED_CAUSES = (Disconnection.Cause.NONPAYMENT, Disconnection.Cause.OTHER)
# These stop a step, but pass with the day or the hour, so the order may wait.
_PASSING = (Reason.DAY, Reason.HOUR, Reason.HEAT_UNCHECKED)


def checked_orders() -> ServiceOrderQuerySet:
    return ServiceOrder.objects.filter(kind=OrderKind.DISCONNECT, cause__in=CHECKED_CAUSES)


def bars_to_disconnection(attempt: Attempt) -> list[str]:
    order, today = attempt.order, attempt.now.date()
    if order.kind != OrderKind.DISCONNECT or order.cause not in CHECKED_CAUSES or order.service is None:
        return []
    case = load_case(order.service.account_id, today)
    # A crew's work is recorded later, so only a remote switch has an hour that can be known.
    switching_now = attempt.step == Step.COMPLETE and order.remote and attempt.day == today
    verdict = Check.on(attempt.day).service(
        case,
        order.service,
        nonpayment=order.cause == Disconnection.Cause.NONPAYMENT,
        at=attempt.now.time() if switching_now else None,
    )
    # An order may be placed before its day's alerts are in, as PrePay's are overnight. It cannot go out until they are.
    early = attempt.step == Step.ORDER and (attempt.day > today or case.prepaid)
    return [bar.text for bar in verdict.bars if not (early and bar.reason == Reason.HEAT_UNCHECKED)]


def withdraw_barred_orders(today: date, account_ids: Collection[int] | None = None) -> int:
    """Of these accounts, or of all."""
    pending = checked_orders().pending().select_related("service__schedule", "premises")
    if account_ids is not None:
        pending = pending.filter(account__in=account_ids)
    return sum(_withdraw_if_barred(order, today) for order in pending)


@transaction.atomic
def _withdraw_if_barred(order: ServiceOrder, today: date) -> bool:
    lock_accounts([order.account_id])
    order.refresh_from_db(fields=["status", "scheduled_date"])
    if not order.is_pending or order.service is None:
        return False
    nonpayment = order.cause == Disconnection.Cause.NONPAYMENT
    verdict = may_disconnect(order.service, max(order.scheduled_date, today), nonpayment=nonpayment)
    why = " ".join(bar.text for bar in verdict.bars if bar.reason not in _PASSING)
    if not why:
        return False
    if order.status == OrderStatus.PRINTED:
        raise_work([_stop_the_crew(order, why, today)])
    withdraw_order(order, why, today)
    return True


def _stop_the_crew(order: ServiceOrder, why: str, today: date) -> WorkItem:
    return WorkItem(
        key=f"stop-crew:{order.pk}",
        account_id=order.account_id,
        date=today,
        title=f"Call the crew now: do not disconnect {order.premises.street}",
        detail=f"Order {order.pk} was printed, and is withdrawn. {why} If they have been, have them turn it back on.",
        duty=Duty.COLLECT,
        url=order.get_absolute_url(),
    )
