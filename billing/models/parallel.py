"""The former system's bills, beside what Meterbook makes of them. Nothing here touches the ledger."""

from decimal import Decimal

from django.db import models
from django.urls import reverse

from accounts.models.services import Service
from core.fields import QUANTITY, AmountField, OptionalAmountField
from core.models.audit import Stamped
from core.periods import Period
from rates.models.schedules import Schedule
from rates.pricing.values import Line, LineKind


class ParallelRun(Stamped):
    # The first day of the month that its bills are for.
    month = models.DateField(unique=True)
    priced_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-month",)

    def __str__(self) -> str:
        return f"Parallel run for {self.month:%B %Y}"

    def get_absolute_url(self) -> str:
        return reverse("billing:parallel-run", args=[self.pk])


class Finding(models.TextChoices):
    AGREES = "agrees", "Agrees to the cent"
    ROUNDING = "rounding", "Rounding"
    PRORATION = "proration", "Proration"
    FIXED_CHARGE = "fixed-charge", "A missing fixed charge"
    ANOTHER_RATE = "another-rate", "Another rate"
    TAX = "tax", "A tax or surcharge"
    DISCOUNT = "discount", "A discount"
    DEMAND = "demand", "Demand or a minimum"
    UNEXPLAINED = "unexplained", "No likely cause"
    UNPRICED = "unpriced", "Cannot be priced"


class OldBill(models.Model):
    """One service's charges for one period."""

    run = models.ForeignKey(ParallelRun, models.CASCADE, related_name="bills")
    service = models.ForeignKey(Service, models.CASCADE, related_name="+", db_index=False)
    old_rate = models.CharField("former rate code", max_length=120, blank=True)
    start_date = models.DateField()
    end_date = models.DateField()
    usage = models.DecimalField(null=True, **QUANTITY)
    kw = models.DecimalField(null=True, **QUANTITY)
    kvarh = models.DecimalField(null=True, **QUANTITY)
    # Empty where the file does not say, and the dates decide.
    partial = models.BooleanField(null=True)
    months = models.PositiveSmallIntegerField(null=True)
    old = AmountField()

    # From the last time that it was priced.
    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="+", db_index=False)
    new = OptionalAmountField()
    difference = OptionalAmountField()
    finding = models.CharField(max_length=12, choices=Finding, default=Finding.UNPRICED)
    explanation = models.TextField(blank=True)
    # Each is a `Line`, as text.
    lines = models.JSONField(default=list)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("service", "end_date"), name="one_old_bill_a_read"),)

    def __str__(self) -> str:
        return f"Account {self.service.account.number}, {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("billing:parallel-bill", args=[self.pk])

    @property
    def period(self) -> Period:
        return Period(self.start_date, self.end_date)

    @property
    def priced_lines(self) -> list[Line]:
        return [
            Line(LineKind(kind), what, Decimal(quantity), unit, Decimal(price), Decimal(amount), citation)
            for kind, what, quantity, unit, price, amount, citation in self.lines
        ]
