"""Storing alerts, and the fact that a day was checked."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.db import transaction

from collections_app.heat.messages import BadAlerts
from collections_app.models.heat import HeatCheck, HeatMessage
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from core.figures import long_date
from core.models.audit import audit

# An alert cannot be taken back by staff, so a slip in its last day must not stop a whole season's work.
_FURTHEST = timedelta(days=14)
BY_STAFF = "Confirmed by staff"


def store_messages(messages: Sequence[HeatMessage]) -> int:
    """Returns how many were new."""
    known = HeatMessage.objects.filter(identifier__in={message.identifier for message in messages})
    before = known.count()
    HeatMessage.objects.bulk_create(messages, ignore_conflicts=True)
    return known.count() - before


@transaction.atomic
def record_check(today: date, source: str) -> None:
    """Every order that the alerts now bar is withdrawn."""
    HeatCheck.objects.create(date=today, source=source[:200])
    withdraw_barred_orders(today)


@transaction.atomic
def confirm_day(today: date) -> None:
    """A member of staff has looked, and there is no alert but those already stored."""
    audit(f"Confirmed the heat alerts for {long_date(today)}")
    record_check(today, BY_STAFF)


@transaction.atomic
def enter_alert(event: str, first: date, last: date, now: datetime) -> None:
    today = now.date()
    if last < first:
        raise BadAlerts("The last day cannot be before the first.", field="last")
    if last > today + _FURTHEST:
        raise BadAlerts(f"Alerts are not announced beyond {long_date(today + _FURTHEST)}.", field="last")
    days = {"first_date": first, "last_date": last}
    alert = HeatMessage(identifier=f"entered:{event}", event=event, sent_at=now, source="Entered by staff", **days)
    if store_messages([alert]):
        audit(f"Entered a heat alert: {alert}")
    record_check(today, BY_STAFF)
