"""Which days are protected. It is worked out from all the stored messages, so their order of arrival is no matter."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from collections_app.models.heat import HeatCheck, HeatMessage


@dataclass(frozen=True)
class HeatDay:
    day: date
    alerts: Sequence[HeatMessage]
    # The latest, if alerts were loaded or confirmed that day.
    check: HeatCheck | None


def heat_on(day: date) -> HeatDay:
    return HeatDay(day, alerts_covering(day), HeatCheck.objects.filter(date=day).first())


def alerts_covering(day: date) -> list[HeatMessage]:
    alerts = list(HeatMessage.objects.filter(cancels=False, first_date__lte=day, last_date__gte=day))
    if not alerts:
        return []
    later = list(HeatMessage.objects.filter(sent_at__gte=min(alert.sent_at for alert in alerts)))
    # A cancellation frees the days after its own.
    cancellations = [each for each in later if each.cancels and timezone.localdate(each.sent_at) < day]
    return [alert for alert in alerts if not any(_cancels(each, alert, later) for each in cancellations)]


def _cancels(cancellation: HeatMessage, alert: HeatMessage, messages: Sequence[HeatMessage]) -> bool:
    if cancellation.county not in ("", alert.county):
        return False
    if alert.identifier in _ancestry(cancellation, messages):
        return True
    # What is sent along with a cancellation, or after it, is the part of the event that goes on.
    if alert.sent_at >= cancellation.sent_at:
        return False
    if cancellation.series and alert.series:
        return cancellation.series == alert.series
    same_event = cancellation.event == alert.event and alert.first_date <= cancellation.last_date
    return same_event and bool(alert.county) and not cancellation.references


def _ancestry(message: HeatMessage, messages: Sequence[HeatMessage]) -> set[str]:
    """Its identifier, and those of the messages that it follows, directly or through updates."""
    found = {message.identifier, *message.references}
    while more := {name for each in messages if each.identifier in found for name in each.references} - found:
        found |= more
    return found
