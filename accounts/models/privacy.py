from django.db import models

from accounts.models.customers import Account
from core.models.audit import Audited, Stamped


class Consent(Stamped, Audited):
    """Lets staff tell someone other than a holder about an account."""

    class Capacity(models.TextChoices):
        LANDLORD = "landlord"
        REPRESENTATIVE = "representative", "Representative of the estate"
        OTHER = "other", "Named by the customer"

    account = models.ForeignKey(Account, models.PROTECT, related_name="consents")
    name = models.CharField(max_length=120)
    capacity = models.CharField(max_length=16, choices=Capacity)
    phone = models.CharField(max_length=30, blank=True)
    papers = models.CharField(max_length=200)
    signed_date = models.DateField("signed")
    revoked_date = models.DateField("revoked", null=True, blank=True)

    class Meta:
        verbose_name = "privacy waiver"
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{self.name}, {self.get_capacity_display().lower()}"
