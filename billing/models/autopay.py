"""Auto Pay: enrollments, the bills drafted under them, and what the bank said afterwards."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.bills import Bill
from billing.models.payments import Payment
from core.encryption import EncryptedField
from core.fields import AmountField, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import dollars


class Means(models.TextChoices):
    BANK = "bank", "Bank account"
    CARD = "card"


class AutoPay(Stamped, Audited):
    """One authorization. New bank details from the customer make a new one."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="auto_pays")
    means = models.CharField("paid from", max_length=4, choices=Means)
    start_date = models.DateField("authorized")
    most = OptionalAmountField("most to draft")

    holder_name = models.CharField("name on the bank account", max_length=120, blank=True)
    # Both are erased when it ends.
    routing = EncryptedField("routing number", blank=True)
    bank_account = EncryptedField("bank account number", blank=True)
    last_four = models.CharField("bank account’s last digits", max_length=4, blank=True)
    is_savings = models.BooleanField("savings account", default=False)
    is_corporate = models.BooleanField("business’s bank account", default=False)
    # The card itself stays with the processor.
    processor_reference = models.CharField(max_length=60, blank=True)

    end_date = models.DateField("ended", null=True, blank=True)
    end_reason = models.CharField("why it ended", max_length=200, blank=True)

    secret_fields = ("routing", "bank_account")

    class Meta:
        verbose_name = "Auto Pay"
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(end_date=None), name="one_auto_pay"),
        )

    def __str__(self) -> str:
        if self.means == Means.CARD:
            return "the card on file"
        return f"the {'savings' if self.is_savings else 'checking'} account ending in {self.last_four}"


class DraftFile(Stamped, Audited):
    """Drafts that went out together: a NACHA file for the bank, or a list for the card processor."""

    means = models.CharField(max_length=4, choices=Means)
    date = models.DateField()
    effective_date = models.DateField()
    total = AmountField()
    # The NACHA file as it was made.
    content = EncryptedField(blank=True)
    withdrawn_date = models.DateField("withdrawn", null=True, blank=True)

    secret_fields = ("content",)

    class Meta:
        verbose_name = "Auto Pay file"
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{'Bank' if self.means == Means.BANK else 'Card'} file {self.pk} of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:draft-file", args=[self.pk])


class DraftReview(Stamped, Audited):
    """A person's decision on a draft that was held."""

    bill = models.OneToOneField(Bill, models.PROTECT, related_name="draft_review")
    # Nothing is drafted when it is $0.00.
    most = AmountField("most to draft")
    note = models.TextField()

    class Meta:
        verbose_name = "Auto Pay review"

    def __str__(self) -> str:
        return f"Draft up to {dollars(self.most)}" if self.most else "Do not draft"

    def audit_account_id(self) -> int:
        return self.bill.account_id


class Draft(models.Model):
    file = models.ForeignKey(DraftFile, models.PROTECT, related_name="drafts")
    auto_pay = models.ForeignKey(AutoPay, models.PROTECT, related_name="drafts")
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="drafts")
    amount = AmountField()
    trace = models.CharField(max_length=15, blank=True, db_index=True)
    last_four = models.CharField(max_length=4, blank=True)
    # None for a card, whose payment comes back by file.
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="draft")
    withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=("bill",), condition=models.Q(withdrawn=False), name="bill_drafted_once"),
        )

    def __str__(self) -> str:
        return f"Draft of {dollars(self.amount)}"


class BankNotice(Stamped):
    """A return or a notification of change, and what was done about it."""

    # Names it as the bank did, so that loading a file again does nothing.
    key = models.CharField(max_length=80, unique=True)
    date = models.DateField()
    code = models.CharField(max_length=3)
    meaning = models.CharField(max_length=80)
    name = models.CharField(max_length=22)
    amount = AmountField()
    original_trace = models.CharField(max_length=15)
    draft = models.ForeignKey(Draft, models.PROTECT, null=True, related_name="notices")
    outcome = models.CharField(max_length=240)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.code} {self.meaning}, {self.name}, {dollars(self.amount)}"
