"""Agreeing shorter periods of payment and notice with a customer, and ending the agreement."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.locking import lock
from accounts.mail.letters import send_letter
from billing.approvals import refuse_own_account
from billing.models.special_terms import SpecialTerms
from billing.terms import DUE_DAYS, SPECIAL_TERMS
from collections_app.terms import NOTICE_DAYS
from core.figures import long_date
from core.refusals import Refusal
from rates.policy import Policy


class BadTerms(Refusal):
    pass


@transaction.atomic
def agree_terms(terms: SpecialTerms, today: date, *, by: User) -> None:
    lock(terms.account)
    refuse_own_account(by, terms.account)
    policy = Policy()
    if not policy.enabled(SPECIAL_TERMS, today):
        raise BadTerms("This utility gives every customer the full periods.")
    if standing := terms.account.special_terms.standing().first():
        raise BadTerms(f"The terms of {long_date(standing.signed_date)} stand. End them first.")
    if terms.signed_date > today:
        raise BadTerms("Record the terms once the customer has signed them.", field="signed_date")
    if terms.due_days is None and terms.notice_days is None:
        raise BadTerms("Enter the days to pay, the days of notice, or both.")
    for field, setting in (("due_days", DUE_DAYS), ("notice_days", NOTICE_DAYS)):
        days, usual = getattr(terms, field), policy.get(setting, today)
        if days is not None and not 0 < days < usual:
            raise BadTerms(f"Enter from 1 to {usual - 1}. The policy gives {usual}.", field=field)
    terms.save()
    _confirm(terms, "The special terms of your account", today)


@transaction.atomic
def end_terms(terms: SpecialTerms, today: date) -> None:
    lock(terms.account)
    terms.refresh_from_db()
    if terms.ended_date is None:
        terms.ended_date = today
        terms.save()
        _confirm(terms, "Your special terms have ended", today)


def _confirm(terms: SpecialTerms, title: str, today: date) -> None:
    key = f"special-terms:{terms.pk}:{'ended' if terms.ended_date else 'agreed'}"
    template = "documents/special_terms.html"
    send_letter(terms.account, template, {"terms": terms}, kind="agreement", title=title, on=today, key=key)
