from django.db import models

from accounts.models.customers import Account
from billing.models.bills import Bill
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Stamped


class Cause(models.TextChoices):
    ERROR = "error", "A wrong read, meter, schedule or other error"
    TAMPERING = "tampering", "Tampering"
    FALSE_INFORMATION = "false", "False or inaccurate information from the customer"


class Correction(Stamped):
    """One cancel and rebill, of one bill or several."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="corrections")
    date = models.DateField()
    cause = models.CharField(max_length=10, choices=Cause)
    reason = models.TextField()
    # Above zero for an underbilling.
    difference = AmountField()
    waived = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Correction of {long_date(self.date)}"


class Cancellation(models.Model):
    """Withdraws a bill. Its charges are reversed, and the bill itself stays as it was sent."""

    bill = models.OneToOneField(Bill, models.PROTECT)
    correction = models.ForeignKey(Correction, models.PROTECT, related_name="cancellations")

    def __str__(self) -> str:
        return f"Cancellation: {self.bill}"
