from celery import shared_task

from billing.prepay.switching import order_disconnections
from core import clock


@shared_task
def order_prepay_disconnections() -> None:
    """The daily job runs before the working day, when the shut-off check may still bar them."""
    order_disconnections(clock.now())
