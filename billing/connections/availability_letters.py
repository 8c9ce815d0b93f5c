"""Letters that tell a prospective customer, and the county, that water is available to a parcel."""

from datetime import date

from django.db import transaction

from accounts.mail.letters import Recipient, send_letter, withdraw
from billing.connections.terms import LETTER_MONTHS, BadConnection, insist_on
from billing.models.unserved_lots import AvailabilityLetter
from core.figures import long_date
from core.money import dollars
from core.periods import add_months
from rates.policy import Policy

LETTER_FEE = "availability-letter"


@transaction.atomic
def issue_letter(letter: AvailabilityLetter, today: date) -> AvailabilityLetter:
    policy = Policy()
    insist_on(LETTER_MONTHS, "water availability letters", policy, today)
    if earlier := AvailabilityLetter.objects.filter(key=letter.key).first():
        return earlier
    if policy.fee(LETTER_FEE, today) and not letter.receipt:
        charge = dollars(policy.fee_amount(LETTER_FEE, today))
        raise BadConnection(f"The charge of {charge} is paid first. Enter its receipt.", field="receipt")
    letter.issued_date = today
    _send(letter, policy, today)
    return letter


@transaction.atomic
def record_permit(letter: AvailabilityLetter, permit: str, expires: date, today: date) -> None:
    """A building permit that outlasts the letter extends it, and the letter is sent again."""
    letter = AvailabilityLetter.objects.select_for_update().get(pk=letter.pk)
    if not letter.is_valid(today):
        raise BadConnection(f"The letter expired on {long_date(letter.expiry_date)}. Issue a new one.")
    letter.permit, letter.permit_date = permit, expires
    _send(letter, Policy(), today)


def _send(letter: AvailabilityLetter, policy: Policy, today: date) -> None:
    if bool(letter.permit) != bool(letter.permit_date):
        raise BadConnection("Enter both the building permit's number and the day it expires.", field="permit_date")
    if letter.permit_date and letter.permit_date < today:
        raise BadConnection("That building permit has expired.", field="permit_date")
    issued = letter.issued_date
    letter.expiry_date = max(add_months(issued, policy.get(LETTER_MONTHS, issued)), letter.permit_date or issued)
    key = f"availability:{letter.key}:{letter.permit}:{letter.permit_date}"
    if letter.document and letter.document.key != key:
        withdraw([letter.document.key])
    letter.document = send_letter(
        None,
        "documents/connections/availability.html",
        {"letter": letter},
        kind="letter",
        title="Water availability letter",
        on=today,
        key=key,
        to=Recipient.at(letter.name, letter),
    )
    letter.save()
