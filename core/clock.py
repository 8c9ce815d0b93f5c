"""The business date. Only views, tasks and commands ask for it; everything else is handed it."""

from datetime import date, datetime

from django.conf import settings
from django.utils import timezone

from core.refusals import Refusal


def today() -> date:
    if not settings.METERBOOK_TODAY:
        return timezone.localdate()
    try:
        return date.fromisoformat(settings.METERBOOK_TODAY)
    except ValueError:
        raise Refusal(f"METERBOOK_TODAY must look like 2026-06-30, not {settings.METERBOOK_TODAY!r}.") from None


def now() -> datetime:
    """The local time of day, on the business date."""
    return at(today())


def at(day: date) -> datetime:
    """The local time of day, on a date that was handed in."""
    return datetime.combine(day, timezone.localtime().timetz())
