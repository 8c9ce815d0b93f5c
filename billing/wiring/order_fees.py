from datetime import date

from accounts.models.orders import ServiceOrder
from accounts.orders import AFTER_COMPLETION, Completion
from billing.fees import charge_fee


def charge_order_fee(order: ServiceOrder, done: Completion, today: date) -> None:
    if order.fee_code:
        charge_fee(order.account_id, order.fee_code, today, key=f"order:{order.pk}")


# First, so that a closing bill that follows from the order shows the fee.
AFTER_COMPLETION.add(charge_order_fee, order=10)
