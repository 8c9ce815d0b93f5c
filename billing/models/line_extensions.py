"""Line extensions that customers paid for, and the rebates that late-comers bring them."""

from django.db import models
from django.urls import reverse

from accounts.models.services import Service
from billing.models.credits import Refund
from billing.models.invoices import Invoice
from billing.models.ledger import LedgerEntry
from core.fields import AmountField
from core.models.audit import Audited, Stamped
from core.money import Money, dollars, total
from rates.models.utility import WaterSystem


class LineExtension(Stamped, Audited):
    class Exclusion(models.TextChoices):
        SHARED_COST = "shared-cost", "It was not paid for by customers alone"
        RELOCATION = "relocation", "It relocates existing facilities"
        ROUTE = "route", "It is not routed as the engineer determined"
        BLOCKED = "blocked", "The customer prevents extending it to future customers"
        BACKBONE = "backbone", "It is the primary backbone of a subdivision or development"

    name = models.CharField(max_length=120, unique=True, help_text="Such as the road that it runs along.")
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, related_name="extensions")
    completed_date = models.DateField("construction completed")
    feet = models.PositiveIntegerField("length in feet")
    exclusion = models.CharField(max_length=12, choices=Exclusion, blank=True)

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("billing:line-extension", args=[self.pk])


class OriginalApplicant(Stamped, Audited):
    extension = models.ForeignKey(LineExtension, models.PROTECT, related_name="applicants")
    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    paid = AmountField("paid for the pipe", help_text="Without connection fees or facility charges.")
    proof = models.CharField("proof of cost", max_length=200, help_text="The invoices or receipts on file.")
    permanent = models.BooleanField("it is their permanent home", default=True)

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("extension", "service"), name="original_applicant_once"),)

    def __str__(self) -> str:
        return f"{self.service.account}, {self.extension}"

    def audit_account_id(self) -> int:
        return self.service.account_id

    @property
    def rebated(self) -> Money:
        return total(rebate.amount for rebate in self.rebates.all())


class Rebate(Stamped, Audited):
    applicant = models.ForeignKey(OriginalApplicant, models.PROTECT, related_name="rebates")
    # The late-comer's.
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="rebates")
    date = models.DateField()
    amount = AmountField()
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="+")
    # None if it all went to what the account owed.
    refund = models.ForeignKey(Refund, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("applicant", "invoice"), name="rebated_once"),)

    def __str__(self) -> str:
        return f"{dollars(self.amount)} to {self.applicant}"

    def audit_account_id(self) -> int:
        return self.applicant.service.account_id
