"""Money received, and the drawers and batches that it comes in through."""

from decimal import Decimal

from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from core.fields import AmountField, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import ZERO, Money, dollars, money_sum, total


class Method(models.TextChoices):
    CASH = "cash"
    CHECK = "check"
    MONEY_ORDER = "money order", "Money order"
    CASHIERS_CHECK = "cashier's check", "Cashier's check"
    CARD = "card"
    ACH = "ach", "ACH"
    UNSTATED = "unstated", "Not stated"


COUNTER_METHODS = (Method.CHECK, Method.CASH, Method.CARD, Method.MONEY_ORDER, Method.CASHIERS_CHECK)


class Drawer(Audited):
    """What one cashier takes at the counter on one day."""

    cashier = models.CharField(max_length=150)
    date = models.DateField()
    opening_cash = AmountField("starting cash", default=0)
    closed_at = models.DateTimeField("closed", null=True, blank=True)
    closed_by = models.CharField(max_length=200, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ("-date", "-id")
        constraints = (
            models.UniqueConstraint(
                fields=("cashier", "date"), condition=models.Q(closed_at=None), name="one_open_drawer_a_day"
            ),
        )

    def __str__(self) -> str:
        return f"{self.cashier}’s drawer of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:drawer", args=[self.pk])


class DrawerCount(models.Model):
    """One tender of a closed drawer. Neither figure includes the starting cash."""

    drawer = models.ForeignKey(Drawer, models.PROTECT, related_name="counts")
    method = models.CharField(max_length=16, choices=Method)
    expected = AmountField()
    counted = AmountField()

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("drawer", "method"), name="tender_counted_once"),)

    def __str__(self) -> str:
        return f"{self.get_method_display()} in {self.drawer}"

    @property
    def over(self) -> Money:
        return self.counted - self.expected


class Batch(Stamped, Audited):
    """A stack of payments, keyed against a total that was added up beforehand."""

    key = models.CharField(max_length=160, unique=True)
    date = models.DateField("received")
    label = models.CharField(max_length=60, blank=True)
    control_total = AmountField()
    control_count = models.PositiveIntegerField("number of payments", null=True, blank=True)
    posted_at = models.DateTimeField("posted", null=True, blank=True)

    secret_fields = ("key",)

    class Meta:
        verbose_name_plural = "batches"
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Batch {self.pk}{', ' if self.label else ''}{self.label}"

    def get_absolute_url(self) -> str:
        return reverse("billing:batch", args=[self.pk])


class BatchItem(Stamped):
    key = models.CharField(max_length=160, unique=True)
    batch = models.ForeignKey(Batch, models.CASCADE, related_name="items")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    received = AmountField()
    method = models.CharField(max_length=16, choices=Method)
    reference = models.CharField(max_length=60, blank=True)
    # The part of it that goes to each of the stub's boxes: {code: amount as text}.
    gifts = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{dollars(self.received)} for account {self.account.number}"

    @property
    def given(self) -> Money:
        return total(map(Decimal, self.gifts.values()))


class PaymentQuerySet(models.QuerySet["Payment"]):
    def standing(self) -> "PaymentQuerySet":
        return self.filter(reversal=None)


class Payment(Stamped):
    """Money received. It never changes: a returned or misapplied one has its entry reversed."""

    # Names the form, file row or draft that it came from, so that sending that again pays once.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    date = models.DateField(db_index=True)
    # What goes to the account. A gift that came with it is extra.
    amount = AmountField()
    method = models.CharField(max_length=16, choices=Method)
    reference = models.CharField(max_length=60, blank=True)
    # Blank when it is the account's holder.
    payer = models.CharField("paid by", max_length=120, blank=True)
    # The cash handed over, when change was given.
    tendered = OptionalAmountField()
    drawer = models.ForeignKey(Drawer, models.PROTECT, null=True, blank=True, related_name="payments")
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, blank=True, related_name="payments")
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="payment")

    objects = PaymentQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{dollars(self.amount)} on {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:payment", args=[self.pk])

    @property
    def received(self) -> Money:
        """The whole check or other tender. Prefetch `gifts` for many."""
        return self.amount + total(gift.amount for gift in self.gifts.all())

    @property
    def change_given(self) -> Money:
        return self.tendered - self.received if self.tendered else ZERO


class Gift(models.Model):
    """What came with a payment for one of the stub's boxes. It never touches the customer's balance."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="gifts")
    code = models.CharField(max_length=40)
    label = models.CharField(max_length=100)
    amount = AmountField()
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="gift")

    def __str__(self) -> str:
        return f"{self.label}, {dollars(self.amount)}"


def received_column() -> models.expressions.CombinedExpression:
    """An annotation on payments: the whole tender, as a decimal."""
    gifts = Gift.objects.filter(payment=models.OuterRef("pk")).values("payment").annotate(given=money_sum("amount"))
    return Coalesce(models.Subquery(gifts.values("given")), Decimal(0)) + models.F("amount")


class Undoing(models.TextChoices):
    RETURNED = "returned"
    MOVED = "moved"
    VOIDED = "voided"


class ReturnCause(models.TextChoices):
    INSUFFICIENT_FUNDS = "insufficient-funds", "Insufficient funds"
    ACCOUNT_CLOSED = "account-closed", "Account closed"
    NO_ACCOUNT = "no-account", "No such bank account"
    STOPPED = "stopped", "Payment stopped"
    UNAUTHORIZED = "unauthorized", "Not authorized, or charged back"
    BANK_ERROR = "bank-error", "The bank’s error or ours"
    OTHER = "other", "Another cause"


class PaymentReversal(Stamped):
    """Why a payment no longer stands."""

    payment = models.OneToOneField(Payment, models.PROTECT, related_name="reversal")
    kind = models.CharField(max_length=10, choices=Undoing)
    date = models.DateField()
    cause = models.CharField(max_length=20, choices=ReturnCause, blank=True)
    reason = models.TextField(blank=True)
    fee = models.OneToOneField(LedgerEntry, models.PROTECT, null=True, blank=True, related_name="+")
    moved_to = models.OneToOneField(Payment, models.PROTECT, null=True, blank=True, related_name="moved_from")

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {long_date(self.date)}"


class CashReport(Stamped, Audited):
    """Whether Form 8300 was filed for the cash that this payment brought up to the threshold."""

    payment = models.OneToOneField(Payment, models.PROTECT, related_name="cash_report")
    filed = models.BooleanField()
    date = models.DateField()
    note = models.TextField(blank=True)

    class Meta:
        verbose_name = "Form 8300 decision"

    def __str__(self) -> str:
        return f"{'Filed' if self.filed else 'Not to be filed, as decided'} on {long_date(self.date)}"

    def audit_account_id(self) -> int:
        return self.payment.account_id
