"""Taking a household's application, and approving or denying each program from it."""

from collections.abc import Sequence
from datetime import date

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction

from accounts.models.customers import Account
from assistance.certification import certify
from assistance.discounts import grant_discount, review_discount
from assistance.eligibility import GRANT, Applicant, NotEligible, finding, home_held_by
from assistance.grants import approve_grant
from assistance.letters import write
from assistance.models.certifications import Certification
from assistance.models.enrollments import DISCOUNTS
from assistance.models.grants import Grant
from billing.approvals import refuse_own_account
from core.figures import long_date
from core.models.audit import audit
from core.money import dollars
from rates.policy import Policy


def home_of(household: Certification) -> Account:
    """The account that it was made on, or the one that the applicant has since moved to."""
    home = home_held_by(household.applicant_id) if household.account.closed_date else None
    return home.account if home else household.account


def already_has(account: Account) -> set[str]:
    waiting = account.grants.filter(status=Grant.Status.APPROVED).exists()
    return {*account.enrollments.current().values_list("program", flat=True), *[GRANT] * waiting}


@transaction.atomic
def take_application(
    household: Certification, documents: Sequence["File[bytes]"], by: User, today: date
) -> Certification:
    refuse_own_account(by, household.account)
    stored = certify(household, documents, today)
    review_discount(Applicant(stored.account, stored, Policy(), today))
    return stored


@transaction.atomic
def approve(applicant: Applicant, program: str, by: User) -> str:
    """Returns what was done, as a sentence."""
    refuse_own_account(by, applicant.account)
    if applicant.household != applicant.household.applicant.certifications.last():
        raise NotEligible("The household has a newer certification. Decide from that one.")
    if program == GRANT:
        grant = approve_grant(applicant)
        copay = f"{dollars(grant.copay)} is paid, by {long_date(grant.copay_date)}"
        return f"A grant of {dollars(grant.amount)} is approved. It posts when the co-pay of {copay}."
    if program in DISCOUNTS:
        return f"The {grant_discount(applicant, program).get_program_display().lower()} starts today."
    raise NotEligible("That program is joined from its own page.")


@transaction.atomic
def deny(applicant: Applicant, program: str) -> str:
    found = finding(applicant, program)
    if not found.unmet:
        raise NotEligible(found.undecided or "The household meets every criterion, so there is nothing to deny.")
    paragraphs = [
        "We have looked at your application, and cannot approve it, for this reason:",
        *found.unmet,
        "If your household or income changes, or we have something wrong, you may apply again.",
    ]
    key = f"denial:{applicant.household.pk}:{program}"
    write(applicant.account, f"Your application: {found.name}", paragraphs, applicant.today, key)
    audit(f"Denied an application: {found.name}", account_id=applicant.account.pk)
    return f"{found.name}: denied."
