from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Stamped
from core.money import dollars


class Method(models.TextChoices):
    CASH = "cash"
    CHECK = "check"
    MONEY_ORDER = "money order", "Money order"
    CASHIERS_CHECK = "cashier's check", "Cashier's check"
    CARD = "card"
    ACH = "ach", "ACH"
    UNSTATED = "unstated", "Not stated"


class Payment(Stamped):
    """Money received. It never changes: a returned or misapplied one has its entry reversed."""

    # Names the form, file row or draft that it came from, so that sending that again pays once.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    date = models.DateField(db_index=True)
    amount = AmountField()
    method = models.CharField(max_length=16, choices=Method)
    reference = models.CharField(max_length=60, blank=True)
    entry = models.OneToOneField(LedgerEntry, models.PROTECT, related_name="payment")

    def __str__(self) -> str:
        return f"{dollars(self.amount)} on {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:payment", args=[self.pk])
