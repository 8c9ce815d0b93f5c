"""The books. Only `billing.ledger.post` writes an entry, and the database refuses to change one."""

from decimal import Decimal

from django.db import models
from django.db.models import Case, F, Q, When

from accounts.models.customers import Account
from billing.chart import CUSTOMER_BALANCE, GL
from billing.models.bills import Bill
from core.fields import AmountField
from core.models.audit import Audited, Stamped
from core.money import ZERO, Money, dollars


class LedgerAccount(Audited):
    key = models.CharField(primary_key=True, max_length=30, editable=False)
    code = models.CharField(max_length=30, unique=True)
    name = models.CharField(max_length=80)

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class EntryKind(models.TextChoices):
    OPENING_BALANCE = "opening-balance"
    BILL = "bill"
    DONATION = "donation"
    BUDGET = "budget", "Budget billing"
    PREPAY = "prepay", "PrePay charge"
    PAYMENT = "payment"
    FEE = "fee"
    INVOICE = "invoice"
    DEPOSIT = "deposit"
    INTEREST = "interest"
    ADJUSTMENT = "adjustment"
    TRANSFER = "transfer"
    REFUND = "refund"
    GRANT = "grant"
    WRITE_OFF = "write-off"
    OTHER = "other"


class LedgerEntry(Stamped):
    """A debit and an equal credit, in one row. The amount is above zero."""

    date = models.DateField(db_index=True)
    debit = models.ForeignKey(LedgerAccount, models.PROTECT, related_name="+", db_index=False)
    credit = models.ForeignKey(LedgerAccount, models.PROTECT, related_name="+", db_index=False)
    amount = AmountField()
    # "electric", a water system's code, or blank for what the funds share.
    fund = models.CharField(max_length=40, blank=True)
    account = models.ForeignKey(Account, models.PROTECT, null=True, blank=True, related_name="entries")
    kind = models.CharField(max_length=16, choices=EntryKind)
    # Which fee, or which other sort within the kind.
    code = models.CharField(max_length=40, blank=True)
    description = models.CharField(max_length=200)
    # A charge without one falls due with the next bill.
    due_date = models.DateField(null=True, blank=True)
    # The bill whose posting made this entry.
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, blank=True, related_name="entries")
    reverses = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    # The charge that this credit goes to, ahead of the oldest.
    settles = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    # Names the occasion, where posting it twice would be a fault.
    key = models.CharField(max_length=160, blank=True)

    class Meta:
        verbose_name_plural = "ledger entries"
        constraints = (
            models.CheckConstraint(condition=Q(amount__gt=0), name="entry_above_zero"),
            models.CheckConstraint(condition=~Q(debit=F("credit")), name="entry_moves_money"),
            models.CheckConstraint(
                condition=Q(account__isnull=False) | (~Q(debit__in=CUSTOMER_BALANCE) & ~Q(credit__in=CUSTOMER_BALANCE)),
                name="receivable_has_account",
            ),
            models.UniqueConstraint(fields=("key",), condition=~Q(key=""), name="entry_posted_once"),
            models.UniqueConstraint(
                fields=("reverses",), condition=Q(reverses__isnull=False), name="entry_reversed_once"
            ),
        )

    def __str__(self) -> str:
        return f"{self.description}, {dollars(self.amount)}"

    @property
    def change(self) -> Money:
        """What it adds to the customer's balance."""
        sign = (self.debit_id in CUSTOMER_BALANCE) - (self.credit_id in CUSTOMER_BALANCE)
        return self.amount if sign > 0 else -self.amount if sign else ZERO


def net_debit(*books: GL) -> Case:
    """An entry's debit, less its credit, to some general-ledger accounts. Sum it with `money_sum`."""
    debited, credited = Q(debit__in=books), Q(credit__in=books)
    return Case(
        When(debited & ~credited, then=F("amount")),
        When(credited & ~debited, then=-F("amount")),
        default=Decimal(0),
        output_field=models.DecimalField(max_digits=14, decimal_places=2),
    )


class ClosedMonth(Stamped, Audited):
    """Nothing more may be posted in this month or before it."""

    month = models.DateField(unique=True)

    class Meta:
        ordering = ("-month",)

    def __str__(self) -> str:
        return f"{self.month:%B %Y}"
