from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from core.fields import AmountField, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import dollars


class Arrangement(Stamped, Audited):
    """An agreement to pay each new bill, and what is overdue by installments."""

    class Kind(models.TextChoices):
        ORDINARY = "ordinary", "Payment arrangement"
        WINTER = "winter", "Winter payment plan"
        HEAT = "heat", "Heat reconnection plan"

    class Status(models.TextChoices):
        STANDING = "standing", "Being kept"
        COMPLETED = "completed", "Paid off"
        BROKEN = "broken"
        REPLACED = "replaced"

    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="arrangements")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.ORDINARY)
    date = models.DateField("agreed")
    amount = AmountField()
    first_date = models.DateField("first payment due")
    # The account's last ledger entry when it was agreed.
    ledger_mark = models.BigIntegerField(default=0)
    # The most that may be asked in a month, new bills included, and the last day on which that limit holds.
    monthly_limit = OptionalAmountField()
    limit_date = models.DateField("limit holds through", null=True, blank=True)
    # Set once what the limit held back has been spread over the remaining months.
    respread_date = models.DateField("rescheduled", null=True, blank=True)
    note = models.TextField(blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.STANDING, db_index=True)
    ended_date = models.DateField("ended", null=True, blank=True)
    outcome = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ("date", "id")
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(status="standing"), name="one_arrangement"),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("collections:arrangement", args=[self.pk])

    @property
    def stands(self) -> bool:
        return self.status == self.Status.STANDING


class Installment(models.Model):
    arrangement = models.ForeignKey(Arrangement, models.PROTECT, related_name="installments")
    due_date = models.DateField()
    amount = AmountField()

    class Meta:
        ordering = ("due_date",)

    def __str__(self) -> str:
        return f"{dollars(self.amount)} by {long_date(self.due_date)}"
