"""Notice to a tenant whose landlord asks for the service to be turned off."""

from datetime import date, timedelta

from accounts.mail.letters import Recipient, send_letter, withdraw
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Disconnection, Premises
from accounts.order_terms import BadOrder
from core.figures import long_date
from rates.policy import Policy, Setting, whole

TENANT_NOTICE_DAYS = Setting("tenant_notice_days", "Days of notice to a tenant before a disconnection", whole)


def earliest_shut_off(premises: Premises, today: date) -> date | None:
    """None if no notice is owed."""
    days = Policy().optional(TENANT_NOTICE_DAYS, today) if premises.has_tenant else None
    return today + timedelta(days) if days else None


def notify_tenant(order: ServiceOrder, today: date) -> None:
    """The notice says nothing of the account, which is the landlord's business."""
    if order.kind != OrderKind.DISCONNECT or order.cause != Disconnection.Cause.REQUEST:
        return
    if (earliest := earliest_shut_off(order.premises, today)) is None:
        return
    if order.scheduled_date < earliest:
        raise BadOrder(
            f"A tenant lives there and must have notice, so it cannot be turned off before {long_date(earliest)}.",
            field="scheduled_date",
        )
    send_letter(
        None,
        "documents/requested_shut_off.html",
        {"order": order},
        kind="notice",
        title="Service at this address is to be turned off",
        on=today,
        key=_key(order),
        to=Recipient.at("Occupant", order.premises),
    )


def recall_notice(order: ServiceOrder) -> None:
    """If it is still waiting to be printed."""
    withdraw([_key(order)])


def _key(order: ServiceOrder) -> str:
    return f"tenant-notice:order:{order.pk}:{order.scheduled_date}"
