from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from core.fields import AmountField, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import dollars


class DepositQuerySet(models.QuerySet["Deposit"]):
    def standing(self) -> "DepositQuerySet":
        return self.filter(released_date=None)


class Deposit(Stamped, Audited):
    """How much of it has been paid, and so is held, is worked out from the ledger."""

    class Reason(models.TextChoices):
        NEW_ACCOUNT = "new-account", "New account"
        CREDIT_REPORT = "credit-report", "A credit report"
        PAYMENT_RECORD = "payment-record", "The account's payment record"
        RECONNECTION = "reconnection", "Reconnection after nonpayment"
        CONVERTED = "converted", "Held by the former system"

    # Names the form or occasion, so that it is charged once.
    key = models.CharField(max_length=140, blank=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="deposits")
    # The day it was charged, or for a converted one the day it was paid.
    date = models.DateField()
    amount = AmountField()
    reason = models.CharField(max_length=16, choices=Reason)
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="deposit")

    released_date = models.DateField("released", null=True, blank=True)
    release_reason = models.CharField("why it was released", max_length=200, blank=True)
    credited = OptionalAmountField()
    interest = OptionalAmountField()

    objects = DepositQuerySet.as_manager()

    class Meta:
        ordering = ("date", "id")
        constraints = (models.UniqueConstraint(fields=("key",), condition=~models.Q(key=""), name="deposit_once"),)

    def __str__(self) -> str:
        return f"Deposit of {dollars(self.amount)}, {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:deposit", args=[self.pk])
