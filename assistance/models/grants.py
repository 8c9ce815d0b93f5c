from django.db import models

from accounts.models.customers import Account, Customer
from assistance.models.certifications import Certification
from billing.models.ledger import LedgerEntry
from billing.models.payments import Payment
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import dollars


class Grant(Stamped, Audited):
    class Status(models.TextChoices):
        APPROVED = "approved", "Waiting for the co-pay"
        POSTED = "posted"
        LAPSED = "lapsed"

    account = models.ForeignKey(Account, models.PROTECT, related_name="grants")
    certification = models.ForeignKey(Certification, models.PROTECT, related_name="grants")
    # The account's holders at the time, whom the wait for another grant follows.
    household = models.ManyToManyField(Customer, related_name="grants")
    date = models.DateField("approved")
    owed = AmountField()
    not_covered = AmountField()
    amount = AmountField()
    copay = AmountField("co-pay")
    copay_date = models.DateField("co-pay due")
    # The account's last ledger entry at approval. Payments after it count toward the co-pay.
    ledger_mark = models.BigIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.APPROVED)
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(status="approved"), name="one_grant_waits"),
        )

    def __str__(self) -> str:
        return f"{dollars(self.amount)}, approved {long_date(self.date)}"


class AgencyPledge(Stamped, Audited):
    """An outside agency's promise to pay part of a household's bill."""

    key = models.CharField(max_length=80, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="agency_pledges")
    agency = models.CharField(max_length=100)
    reference = models.CharField(max_length=60, blank=True)
    amount = AmountField()
    date = models.DateField("pledged")
    expected_date = models.DateField("payment expected by")
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, blank=True, related_name="+")
    withdrawn = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{dollars(self.amount)} from {self.agency}"
