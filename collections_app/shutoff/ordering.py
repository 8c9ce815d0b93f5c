"""Ordering a disconnection on a notice, and a visit that ends without one."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.models.customers import Account
from accounts.models.orders import OrderKind, OrderStatus, ServiceOrder, ServiceOrderQuerySet
from accounts.models.services import Disconnection, Service
from accounts.order_terms import BadOrder
from accounts.orders import order_for, place_order, withdraw_order
from billing.fees import charge_fee
from billing.models.ledger import LedgerEntry
from collections_app.cases import load_case, still_owed
from collections_app.shutoff.check import Check
from collections_app.shutoff.withdrawal import CHECKED_CAUSES, checked_orders
from core.figures import long_date
from core.models.audit import audit
from core.money import dollars
from rates.policy import Policy, Setting

DISCONNECTION_FEE = Setting("disconnection_fee", "Fee for a trip to disconnect", str, "The code of a fee.")
VISIT_FEE = Setting("collection_visit_fee", "Fee for a trip that ends without disconnecting", str, "The code of a fee.")


def switches_remotely(service: Service) -> bool:
    return bool(service.installation and service.installation.meter.remote_switch)


@transaction.atomic
def order_shutoffs(
    services: Sequence[Service],
    day: date,
    now: datetime,
    *,
    nonpayment: bool = True,
    in_person: bool = False,
    instructions: str = "",
    key: str = "",
) -> list[ServiceOrder]:
    """Remotely where the meter allows. One trip to an address draws one fee, whatever it turns off."""
    fee = Policy().optional(DISCONNECTION_FEE, day) or ""
    orders, visited = [], set()
    for service in services:
        remote = switches_remotely(service) and not in_person
        terms = {
            "cause": Disconnection.Cause.NONPAYMENT if nonpayment else Disconnection.Cause.OTHER,
            "remote": remote,
            "fee_code": "" if remote or service.premises_id in visited else fee,
            "instructions": instructions,
            "key": key and f"{key}:{service.pk}",
        }
        orders.append(place_order(order_for(service, OrderKind.DISCONNECT, day, **terms), now))
        if not remote:
            visited.add(service.premises_id)
    return orders


def dispatched_orders(account: Account, today: date) -> ServiceOrderQuerySet:
    """A crew was sent to disconnect this week, and has not. A payment at the door may have withdrawn the order."""
    sent = checked_orders().filter(account=account, remote=False, printed_at__isnull=False)
    return sent.exclude(status=OrderStatus.COMPLETED).exclude(closed_date__lt=today - timedelta(days=7))


@transaction.atomic
def record_visit(order: ServiceOrder, outcome: str, today: date, *, charge: bool = True) -> LedgerEntry | None:
    """Returns the fee, if one was charged."""
    lock_accounts([order.account_id])
    order.refresh_from_db()
    if order not in dispatched_orders(order.account, today):
        raise BadOrder("A visit can be recorded only on a printed disconnection order that was not carried out.")
    if order.is_pending:
        withdraw_order(order, f"Visited, and not disconnected. {outcome}", today)
    audit(f"Recorded a visit on order {order.pk}: {outcome}", account_id=order.account_id)
    code = Policy().optional(VISIT_FEE, today) if charge else None
    key = f"collection-visit:{order.account_id}:{order.premises_id}:{order.scheduled_date}"
    return charge_fee(order.account_id, code, today, key=key) if code else None


def crew_lines(order: ServiceOrder, today: date) -> Iterator[tuple[str, str]]:
    if order.kind != OrderKind.DISCONNECT or order.cause not in CHECKED_CAUSES or order.service is None:
        return
    unpaid, day = order.cause == Disconnection.Cause.NONPAYMENT, max(order.scheduled_date, today)
    case, check = load_case(order.account_id, today), Check.on(day)
    notice = check.service(case, order.service, nonpayment=unpaid).notice
    yield "Good for", f"{long_date(day)} only. Call the office before you disconnect, in case it has been withdrawn."
    if hours := check.terms.hours(order.service.schedule.commodity, day, unpaid=unpaid):
        yield "Disconnect only from", f"{hours[0]:%H:%M} to {hours[1]:%H:%M}"
    if notice and unpaid:
        yield "Accept at the door", f"{dollars(still_owed(notice, case.standing))} stops it. Any excess is credited."
    elif notice:
        yield "Cause", f"{notice.reason} {notice.remedy}"
    yield "Do not disconnect", "if you are told of a medical emergency. Call the office."
