from django.db import models

from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from core.fields import AmountField
from core.models.audit import Audited, Stamped
from core.money import dollars


class BilledDonation(models.Model):
    """A bill's donation, while it can still be paid: until the account's next bill."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="+")
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="+")
    amount = AmountField()
    # How much of it has been moved into the fund.
    paid = AmountField()

    def __str__(self) -> str:
        return f"Donation of {dollars(self.amount)}"


class OneTimeGift(Stamped, Audited):
    """A gift to the fund that came with no bill payment."""

    key = models.CharField(max_length=80, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, null=True, blank=True, related_name="+")
    donor = models.CharField(max_length=120)
    address = models.TextField(blank=True)
    date = models.DateField()
    amount = AmountField()
    reference = models.CharField("check or deposit number", max_length=60)
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{dollars(self.amount)} from {self.donor}"
