"""Adjustments and refunds, and the second person's approval that some of them wait for."""

from django.conf import settings
from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from core.fields import AmountField
from core.models.audit import Audited, Stamped
from core.money import ZERO, dollars


class Approval(Stamped, Audited):
    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        DECLINED = "declined"

    # Which `Approvable` carries it out.
    kind = models.CharField(max_length=20)
    account = models.ForeignKey(Account, models.PROTECT, related_name="approvals")
    date = models.DateField("asked")
    summary = models.CharField("request", max_length=200)
    reason = models.TextField()
    grounds = models.CharField("why it needs approval", max_length=200)
    # None when a command or a job asked.
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    decided_date = models.DateField("decided", null=True, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.CheckConstraint(
                condition=~models.Q(status="approved", decided_by=models.F("asked_by")), name="second_person_approves"
            ),
        )

    def __str__(self) -> str:
        return self.summary

    def get_absolute_url(self) -> str:
        return reverse("billing:approval", args=[self.pk])


class Adjustment(Stamped, Audited):
    # Names the occasion, so that asking twice adjusts once.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="adjustments")
    date = models.DateField("asked")
    # Negative for a credit.
    amount = AmountField()
    description = models.CharField("wording on the bill", max_length=120)
    reason = models.TextField()
    fund = models.CharField(max_length=40, blank=True)
    waives = models.ForeignKey(LedgerEntry, models.PROTECT, null=True, blank=True, related_name="waivers")
    approval = models.OneToOneField(Approval, models.PROTECT, null=True, blank=True)
    # None until it is posted.
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, null=True, blank=True, related_name="adjustment")

    secret_fields = ("key",)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{'Credit' if self.amount < ZERO else 'Charge'} of {dollars(abs(self.amount))}: {self.description}"

    @property
    def status(self) -> str:
        return self.approval.get_status_display() if self.approval and not self.entry_id else "Posted"


class Refund(Stamped, Audited):
    class Status(models.TextChoices):
        WAITING = "waiting", "Waiting for approval"
        DECLINED = "declined"
        PAYABLE = "payable", "Ready for a check"
        ISSUED = "issued", "Check issued"
        CASHED = "cashed"
        CANCELLED = "cancelled"
        REMITTED = "remitted", "Sent to the state"

    # Names the occasion, so that asking twice refunds once.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="refunds")
    date = models.DateField("asked")
    amount = AmountField()
    payee = models.CharField(max_length=250)
    address = models.TextField()
    reason = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    approval = models.OneToOneField(Approval, models.PROTECT, null=True, blank=True)
    # Takes the credit off the account.
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, null=True, blank=True, related_name="+")
    check_number = models.CharField(max_length=30, blank=True)
    # Pays it out of the bank.
    paid_entry = models.OneToOneField(LedgerEntry, models.PROTECT, null=True, blank=True, related_name="+")
    # When it became payable, or its check was written. The wait for an unclaimed one runs from here.
    offered_date = models.DateField("payable since", null=True, blank=True)
    ended_date = models.DateField("ended", null=True, blank=True)

    secret_fields = ("key",)

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(
                fields=("check_number",), condition=~models.Q(check_number=""), name="check_written_once"
            ),
        )

    def __str__(self) -> str:
        return f"Refund of {dollars(self.amount)} to {self.payee}"

    def get_absolute_url(self) -> str:
        return reverse("billing:refund", args=[self.pk])
