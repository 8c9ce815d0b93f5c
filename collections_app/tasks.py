import logging

from celery import shared_task

from collections_app.heat.polling import PollFailed, ask_staff_to_check, poll
from collections_app.notices.unprinted import flag_unsent_notices
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from core import clock

log = logging.getLogger(__name__)


@shared_task
def poll_heat_alerts() -> None:
    try:
        poll(clock.today())
    except PollFailed as failure:
        log.warning("%s", failure)
        ask_staff_to_check(failure, clock.today())


@shared_task
def review_shutoff_orders() -> None:
    """For what changes elsewhere without a word to collections, such as a notice that comes back in the mail."""
    withdraw_barred_orders(clock.today())


@shared_task
def flag_unprinted_notices() -> None:
    flag_unsent_notices(clock.today())
