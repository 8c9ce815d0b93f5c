"""Hardship grants: approved against the fund, and posted once the co-pay is in."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction

from accounts.locking import lock, lock_accounts
from accounts.models.work import WorkItem
from accounts.work import raise_work
from assistance import terms
from assistance.eligibility import GRANT, Applicant, NotEligible, finding
from assistance.fund import lock_fund
from assistance.holds import AFTER_HOLD
from assistance.letters import write
from assistance.models.grants import Grant
from billing.aging import Standing
from billing.balances import held_in, standings
from billing.chart import GL
from billing.ledger import entry, first_open_day, post
from billing.models.ledger import EntryKind, LedgerEntry
from core.duties import Duty
from core.figures import long_date
from core.money import ZERO, Money, dollars, total
from core.refusals import Refusal
from rates.policy import Policy


class FundTooLow(Refusal):
    pass


@dataclass(frozen=True)
class GrantTerms:
    owed: Money
    not_covered: Money
    grant: Money
    copay: Money


def grant_terms(*, owed: Money, not_covered: Money, maximum: Money, least_copay: Money) -> GrantTerms:
    grant = min(maximum, owed - not_covered)
    return GrantTerms(owed, not_covered, grant, copay=max(least_copay, owed - grant))


def terms_for(standing: Standing, policy: Policy) -> GrantTerms:
    on = standing.on
    debts = [debt for debt in standing.debts if debt.kind != EntryKind.DONATION]
    fees = policy.get(terms.FEES_NOT_COVERED, on)
    return grant_terms(
        owed=total(debt.unpaid for debt in debts),
        not_covered=total(debt.unpaid for debt in debts if debt.kind == EntryKind.DEPOSIT or debt.code in fees),
        maximum=policy.get(terms.GRANT_MAXIMUM, on),
        least_copay=policy.get(terms.LEAST_COPAY, on),
    )


@transaction.atomic
def approve_grant(applicant: Applicant) -> Grant:
    account, policy, today = applicant.account, applicant.policy, applicant.today
    lock(account)
    # The fund's lock also makes two accounts of one household take turns.
    available = lock_fund().available
    found = finding(applicant, GRANT)
    found.insist()
    standing = standings([account.pk], today, counting_later=True)[account.pk]
    offer = terms_for(standing, policy)
    if offer.grant <= ZERO:
        raise NotEligible("The account owes nothing that a grant may cover.")
    if offer.grant > available:
        raise FundTooLow(f"The grant would be {dollars(offer.grant)}, and the fund has {dollars(available)} available.")
    grant = Grant.objects.create(
        account=account,
        certification=applicant.household,
        date=today,
        owed=offer.owed,
        not_covered=offer.not_covered,
        amount=offer.grant,
        copay=offer.copay,
        copay_date=today + timedelta(policy.get(terms.COPAY_DAYS, today)),
        ledger_mark=standing.postings[-1].id,
    )
    grant.household.set(account.holders)
    paragraphs = [
        f"Your application is approved, for {dollars(grant.amount)} of the {dollars(grant.owed)} that you owe.",
        f"To receive it, pay your share of {dollars(grant.copay)} by {long_date(grant.copay_date)}. We will then "
        "credit the grant to your account. Until that day we will not disconnect you for nonpayment.",
    ]
    write(account, f"Your {found.name}", paragraphs, today, f"grant:{grant.pk}")
    for react in AFTER_HOLD:
        react(account, today)
    _post_if_copaid(grant, today)
    return grant


def copaid(grant: Grant) -> Money:
    payments = grant.account.entries.filter(kind=EntryKind.PAYMENT, id__gt=grant.ledger_mark)
    return -held_in(payments.exclude(reverses__lte=grant.ledger_mark), GL.RECEIVABLE)


def follow_payments(entries: Sequence[LedgerEntry]) -> None:
    paid_on = {each.account_id: each.date for each in entries if each.kind == EntryKind.PAYMENT}
    for grant in Grant.objects.filter(account__in=paid_on, status=Grant.Status.APPROVED):
        _post_if_copaid(grant, max(paid_on[grant.account_id], grant.date))


def settle_waiting_grants(day: date) -> int:
    """A grant whose co-pay did not come lapses. It frees its money, and does not count against the household."""
    settled = 0
    for grant in Grant.objects.filter(status=Grant.Status.APPROVED, date__lte=day):
        with transaction.atomic():
            lock_accounts([grant.account_id])
            grant.refresh_from_db()
            if grant.status == Grant.Status.APPROVED and not _post_if_copaid(grant, day) and day > grant.copay_date:
                grant.status = Grant.Status.LAPSED
                grant.save()
        settled += grant.status != Grant.Status.APPROVED
    return settled


def _post_if_copaid(grant: Grant, on: date) -> bool:
    """Returns whether the co-pay is in."""
    if copaid(grant) < grant.copay:
        return False
    if lock_fund().balance < grant.amount:
        # A gift came back from the bank since the approval. The daily job tries again.
        title = f"The fund is too low to post an approved grant of {dollars(grant.amount)}"
        raise_work(
            [WorkItem(key=f"grant-short:{grant.pk}", account=grant.account, date=on, title=title, duty=Duty.APPROVE)]
        )
        return True
    on = max(on, first_open_day())
    credit = entry(
        debit=GL.ASSISTANCE_FUND,
        credit=GL.RECEIVABLE,
        amount=grant.amount,
        kind=EntryKind.GRANT,
        description=f"{Policy().get(terms.FUND_NAME, on)} grant",
        date=on,
        account_id=grant.account_id,
    )
    [grant.entry] = post([credit])
    grant.status = Grant.Status.POSTED
    grant.save()
    return True
