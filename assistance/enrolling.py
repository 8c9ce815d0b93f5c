"""Starting and ending an enrollment, in whichever program."""

from datetime import date

from django.db import transaction

from accounts.locking import lock, lock_accounts
from assistance import terms
from assistance.eligibility import NotEligible, has_no_other_discount, is_residential
from assistance.models.enrollments import DISCOUNTS, Enrollment, Program
from billing.prepay.terms import is_on_prepay
from core.money import ZERO
from rates.policy import Policy

OFFERED_BY = {
    Program.SENIOR: terms.SENIOR_DISCOUNT,
    Program.VETERAN: terms.VETERAN_DISCOUNT,
    Program.ROUND_UP: terms.GRANTS,
    Program.MONTHLY_GIFT: terms.GRANTS,
    Program.BUDGET: terms.BUDGET_BILLING,
}
_WITH_AMOUNT = (Program.MONTHLY_GIFT, Program.BUDGET)


@transaction.atomic
def enroll(enrollment: Enrollment, today: date, policy: Policy | None = None) -> Enrollment:
    """Checks what holds however an account joins. A program's own criteria are the caller's to check."""
    account, program = enrollment.account, Program(enrollment.program)
    lock(account)
    if not (policy or Policy()).enabled(OFFERED_BY[program], today):
        raise NotEligible(f"This utility does not offer {program.label.lower()}.", field="program")
    if account.enrollments.current().filter(program=program).exists():
        raise NotEligible(f"The account already has {program.label.lower()}.", field="program")
    if program in (*DISCOUNTS, Program.BUDGET) and not (home := is_residential(account)).met:
        raise NotEligible(home.text, field="account")
    if program in DISCOUNTS and not (only := has_no_other_discount(enrollment.customer_id, "")).met:
        raise NotEligible(only.text, field="program")
    if program not in DISCOUNTS and is_on_prepay(account.pk):
        raise NotEligible(f"An account on PrePay has no monthly bill for {program.label.lower()}.", field="account")
    if program not in _WITH_AMOUNT:
        enrollment.amount = None
    elif enrollment.amount is None or enrollment.amount <= ZERO:
        raise NotEligible(f"{program.label} needs a monthly amount above zero.", field="amount")
    enrollment.save()
    return enrollment


@transaction.atomic
def end(enrollment: Enrollment, on: date, reason: str) -> None:
    lock_accounts([enrollment.account_id])
    enrollment.refresh_from_db()
    if enrollment.end_date:
        raise NotEligible(f"{enrollment.get_program_display()} has already ended.")
    enrollment.end_date, enrollment.end_reason = on, reason[:200]
    enrollment.save()
