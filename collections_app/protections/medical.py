"""Medical holds."""

from datetime import date, timedelta

from django.db import transaction

from accounts.locking import lock
from accounts.models.customers import Account
from collections_app.models.protections import MedicalHold
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from core.business_days import BusinessCalendar
from rates.policy import Policy, Setting, whole

EMERGENCY_DAYS = Setting("medical_emergency_business_days", "Business days that a medical emergency holds", whole)
CERTIFICATE_DAYS = Setting("medical_certificate_days", "Days that a medical certificate holds", whole)


def last_day_held(kind: str, today: date) -> date:
    if kind == MedicalHold.Kind.EMERGENCY:
        return BusinessCalendar.load().add(today, Policy().get(EMERGENCY_DAYS, today))
    return today + timedelta(Policy().get(CERTIFICATE_DAYS, today))


@transaction.atomic
def place_medical_hold(account: Account, kind: str, today: date, *, source: str) -> MedicalHold:
    """It runs its full time: nobody can lift it."""
    lock(account)
    details = {"last_date": last_day_held(kind, today), "source": source}
    hold, _ = MedicalHold.objects.get_or_create(account=account, kind=kind, date=today, defaults=details)
    withdraw_barred_orders(today, [account.pk])
    return hold
