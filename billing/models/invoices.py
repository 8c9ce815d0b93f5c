"""One-off invoices, apart from the monthly bill."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from core.fields import UNIT_PRICE, AmountField
from core.models.audit import Audited, Stamped


class Invoice(Stamped, Audited):
    # Names the occasion, so that it is invoiced once.
    key = models.CharField(max_length=120, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="invoices")
    title = models.CharField("for", max_length=120)
    note = models.TextField(blank=True)
    date = models.DateField()
    due_date = models.DateField("due")
    total = AmountField()
    # The holders and their address as they were, one to a line.
    addressee = models.TextField()
    # Its one charge to the account. A payment for the invoice `settles` this.
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="invoice")
    paid_date = models.DateField("paid", null=True, blank=True)
    void_date = models.DateField("voided", null=True, blank=True)
    void_reason = models.TextField("why it was voided", blank=True)

    secret_fields = ("key",)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Invoice {self.pk}: {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("billing:invoice", args=[self.pk])

    @property
    def is_paid(self) -> bool:
        return self.paid_date is not None and self.void_date is None

    @property
    def status(self) -> str:
        return "Void" if self.void_date else "Paid" if self.paid_date else "Open"


class InvoiceLine(models.Model):
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines")
    description = models.CharField(max_length=200)
    quantity = models.DecimalField(max_digits=20, decimal_places=8)
    unit = models.CharField(max_length=40, blank=True)
    unit_price = models.DecimalField(**UNIT_PRICE)
    amount = AmountField()
    citation = models.CharField(max_length=240, blank=True)
    # Carries its general-ledger account and fund. None for a line of $0.00.
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.description
