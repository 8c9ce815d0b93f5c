"""One-time gifts, and each donor's yearly statement."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.mail.letters import Letter, Recipient, preferred_channel, send_letters
from accounts.models.customers import Account
from assistance import terms
from assistance.fund import fund_entries, lock_fund
from assistance.models.donations import OneTimeGift
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, net_debit
from core.figures import long_date
from core.models.audit import audit
from core.money import ZERO, Money, dollars, money_sum, total, usd
from core.refusals import Refusal
from rates.policy import Policy


class BadGift(Refusal):
    pass


@transaction.atomic
def record_gift(gift: OneTimeGift, today: date) -> OneTimeGift:
    if gift.date > today:
        raise BadGift(f"{long_date(gift.date)} is in the future.", field="date")
    lock_accounts([gift.account_id] if gift.account_id else [])
    lock_fund()
    if first := OneTimeGift.objects.filter(key=gift.key).first():
        return first
    received = entry(
        debit=GL.CASH,
        credit=GL.ASSISTANCE_FUND,
        amount=gift.amount,
        kind=EntryKind.DONATION,
        code="one-time",
        description=f"Gift from {gift.donor}",
        date=gift.date,
        account_id=gift.account_id,
    )
    [gift.entry] = post([received])
    gift.save()
    return gift


@transaction.atomic
def send_statements(year: int, today: date) -> int:
    """Returns how many donors there were. Asking again sends nobody a second one."""
    if year >= today.year:
        raise BadGift(f"{year} is not over yet.", field="year")
    fund = Policy().get(terms.FUND_NAME, today)

    def statement(account: Account | None, given: Money, donor: object, **delivery: Any) -> Letter:
        paragraphs = [
            f"In {year} you gave {dollars(given)} to {fund}, which helps households in hardship keep their service on.",
            "You received no goods or services in return. Please keep this for your tax records, with our thanks.",
        ]
        return Letter(
            account,
            "documents/assistance.html",
            {"paragraphs": paragraphs},
            kind="donor-statement",
            title=f"Your gifts in {year}",
            key=f"donor:{year}:{donor}",
            **delivery,
        )

    gifts = fund_entries().filter(kind=EntryKind.DONATION, date__year=year, account__isnull=False)
    given = dict(gifts.values_list("account").annotate(net=money_sum(net_debit(GL.ASSISTANCE_FUND))))
    customers = Account.objects.filter(pk__in=gifts.values("account")).select_related("customer")
    letters = [
        statement(account, amount, account.pk, channel=preferred_channel(account))
        for account in customers
        if (amount := -usd(given[account.pk])) > ZERO
    ]
    others = defaultdict(list)
    for gift in OneTimeGift.objects.filter(account=None, date__year=year).exclude(address="").order_by("id"):
        others[gift.donor, gift.address].append(gift)
    for (donor, address), theirs in others.items():
        to = Recipient(donor, address.splitlines())
        letters.append(statement(None, total(gift.amount for gift in theirs), f"gift-{theirs[0].pk}", to=to))
    send_letters(letters, today)
    audit(f"Sent the donors' statements for {year}")
    return len(letters)
