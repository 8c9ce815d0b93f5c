"""Outside agencies' pledges, and the payments that make them good."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from accounts.locking import lock
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from assistance.holds import AFTER_HOLD
from assistance.models.grants import AgencyPledge
from billing.models.payments import Payment
from core.figures import long_date
from core.refusals import Refusal


class BadPledge(Refusal):
    pass


def open_pledges() -> QuerySet[AgencyPledge]:
    return AgencyPledge.objects.filter(payment=None, withdrawn=False)


@transaction.atomic
def record_pledge(pledge: AgencyPledge) -> AgencyPledge:
    lock(pledge.account)
    if first := AgencyPledge.objects.filter(key=pledge.key).first():
        return first
    if pledge.expected_date < pledge.date:
        raise BadPledge(f"{long_date(pledge.expected_date)} has passed.", field="expected_date")
    pledge.save()
    for react in AFTER_HOLD:
        react(pledge.account, pledge.date)
    return pledge


def possible_payments(pledge: AgencyPledge) -> QuerySet[Payment]:
    matched = AgencyPledge.objects.exclude(payment=None).values("payment")
    return Payment.objects.standing().filter(account=pledge.account_id, date__gte=pledge.date).exclude(pk__in=matched)


@transaction.atomic
def close_pledge(pledge: AgencyPledge, payment: Payment | None) -> None:
    """With no payment, the pledge is withdrawn."""
    lock(pledge.account)
    if not open_pledges().filter(pk=pledge.pk).exists():
        raise BadPledge("This pledge has already been paid or withdrawn.")
    if payment and not possible_payments(pledge).filter(pk=payment.pk).exists():
        raise BadPledge("That payment is not on this account, or belongs to another pledge.", field="payment")
    pledge.payment, pledge.withdrawn = payment, payment is None
    pledge.save()
    finish_work([_late_key(pledge)], "Paid." if payment else "Withdrawn.")


def follow_pledges(day: date) -> int:
    """Match each payment that quotes its pledge's reference and amount, and ask after those that are late."""
    matched = 0
    for pledge in open_pledges().exclude(reference=""):
        quoting = possible_payments(pledge).filter(reference__iexact=pledge.reference, amount=pledge.amount)
        if payment := quoting.first():
            close_pledge(pledge, payment)
            matched += 1
    raise_work(_late(day))
    return matched


def _late(day: date) -> Iterator[WorkItem]:
    for pledge in open_pledges().filter(expected_date__lt=day):
        title = f"The pledge of {pledge} has not been matched to a payment, and no longer holds collections"
        yield WorkItem(key=_late_key(pledge), account_id=pledge.account_id, date=day, title=title[:200])


def _late_key(pledge: AgencyPledge) -> str:
    return f"pledge-late:{pledge.pk}"
