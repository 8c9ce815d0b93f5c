from datetime import date

from accounts.models.orders import TURNS_ON, ServiceOrder
from accounts.orders import AFTER_COMPLETION, Completion
from billing.fees import charge_fee


def charge_order_fee(order: ServiceOrder, done: Completion, today: date) -> None:
    """Reconnection is charged by location, so one visit for two meters pays once."""
    if order.fee_code:
        visit = f"{order.fee_code}:{order.account_id}:{order.premises_id}:{done.date}"
        occasion = visit if order.kind in TURNS_ON else f"order:{order.pk}"
        charge_fee(order.account_id, order.fee_code, today, key=occasion)


# First, so that a closing bill that follows from the order shows the fee.
AFTER_COMPLETION.add(charge_order_fee, order=10)
