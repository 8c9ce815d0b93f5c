"""Who may be told about an account: its holders, and those for whom a waiver is on file."""

from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from accounts.locking import lock
from accounts.models.customers import Account
from accounts.models.privacy import Consent
from core.figures import long_date
from core.refusals import Refusal


class BadConsent(Refusal):
    pass


def standing_consents(account: Account) -> QuerySet[Consent]:
    return account.consents.filter(revoked_date=None)


def landlord_may_be_told(account: Account) -> bool:
    return standing_consents(account).filter(capacity=Consent.Capacity.LANDLORD).exists()


@transaction.atomic
def file_consent(consent: Consent, today: date) -> Consent:
    account = consent.account
    lock(account)
    if consent.signed_date > today:
        raise BadConsent(f"{long_date(consent.signed_date)} is in the future.", field="signed_date")
    if consent.capacity == Consent.Capacity.REPRESENTATIVE and not any(each.deceased_date for each in account.holders):
        raise BadConsent("No holder of this account is recorded as deceased.", field="capacity")
    if standing_consents(account).filter(name__iexact=consent.name, capacity=consent.capacity).exists():
        raise BadConsent(f"{consent.name} may already be told about this account.", field="name")
    consent.save()
    return consent


def revoke_consent(consent: Consent, today: date) -> None:
    if consent.revoked_date:
        raise BadConsent(f"This waiver was revoked on {long_date(consent.revoked_date)}.")
    consent.revoked_date = today
    consent.save(update_fields=["revoked_date"])
