"""Landlord agreements."""

from datetime import date

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.models.landlords import LandlordAgreement
from accounts.models.services import Premises
from core.figures import long_date
from core.refusals import Refusal


class BadAgreement(Refusal):
    pass


def agreement_at(premises: Premises) -> LandlordAgreement | None:
    return premises.landlord_agreements.filter(ended_date=None).select_related("owner").first()


@transaction.atomic
def sign_agreement(agreement: LandlordAgreement, today: date) -> LandlordAgreement:
    """Its owner, saved or not, becomes the owner of record."""
    premises = agreement.premises
    lock_accounts(premises.services.values_list("account_id", flat=True))
    if agreement.signed_date > today:
        raise BadAgreement(f"{long_date(agreement.signed_date)} is in the future.", field="signed_date")
    if standing := agreement_at(premises):
        raise BadAgreement(f"{standing.owner} already has an agreement for this address. End that one first.")
    agreement.owner.save()
    agreement.save()
    premises.owner = agreement.owner
    premises.save(update_fields=["owner"])
    return agreement


def end_agreement(agreement: LandlordAgreement, today: date) -> None:
    if agreement.ended_date:
        raise BadAgreement(f"This agreement ended on {long_date(agreement.ended_date)}.")
    agreement.ended_date = today
    agreement.save(update_fields=["ended_date"])
