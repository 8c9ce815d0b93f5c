"""The assistance fund: a ledger account that grants may never overdraw."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from assistance.models.donations import BilledDonation
from assistance.models.grants import Grant
from billing.balances import held_in
from billing.chart import GL
from billing.models.ledger import EntryKind, LedgerAccount, LedgerEntry
from core.money import ZERO, Money, dollars, money_sum, total, usd


@dataclass(frozen=True)
class Fund:
    balance: Money
    # Approved, and waiting for their co-pays.
    promised: Money

    @property
    def available(self) -> Money:
        return self.balance - self.promised


def fund_entries() -> QuerySet[LedgerEntry]:
    return LedgerEntry.objects.filter(Q(debit=GL.ASSISTANCE_FUND) | Q(credit=GL.ASSISTANCE_FUND))


def fund() -> Fund:
    promised = Grant.objects.filter(status=Grant.Status.APPROVED).aggregate(sum=money_sum("amount"))["sum"]
    return Fund(-held_in(fund_entries(), GL.ASSISTANCE_FUND), usd(promised))


def lock_fund() -> Fund:
    """Take it after the account's lock, in the same transaction as the spending."""
    LedgerAccount.objects.select_for_update(no_key=True).get(pk=GL.ASSISTANCE_FUND)
    return fund()


def fund_faults() -> Iterator[str]:
    if (balance := fund().balance) < ZERO:
        yield f"The assistance fund is overdrawn by {dollars(-balance)}."
    granted = total(grant.amount for grant in Grant.objects.filter(status=Grant.Status.POSTED))
    if granted != (spent := held_in(fund_entries().filter(kind=EntryKind.GRANT), GL.ASSISTANCE_FUND)):
        yield f"The posted grants come to {dollars(granted)}, but the fund has paid {dollars(spent)}."
    unpaid = total(donation.amount - donation.paid for donation in BilledDonation.objects.all())
    if unpaid != (pledged := -held_in(LedgerEntry.objects.filter(kind=EntryKind.DONATION), GL.DONATIONS_PLEDGED)):
        yield f"Bills have {dollars(unpaid)} of unpaid donations, but the ledger has {dollars(pledged)}."
