"""Credits that a water policy promises: for a leak, and for a time without water."""

from decimal import Decimal

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.services import Service
from billing.models.bills import BilledService
from billing.models.credits import Approval
from core.fields import QUANTITY, AmountField
from core.figures import long_date
from core.lists import moment
from core.models.audit import Audited, Stamped
from core.money import ZERO, Money, dollars, total
from rates.models.utility import WaterSystem
from rates.pricing.values import Line, LineKind


class CreditStatus(models.TextChoices):
    WAITING = "waiting", "Waiting for approval"
    POSTED = "posted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"


STANDING = (CreditStatus.WAITING, CreditStatus.POSTED)


class WaterCredit(Stamped, Audited):
    """Its amounts are positive, and it keeps the arithmetic that gave them."""

    # Names the occasion, so that it is credited once. Its ledger entries and its letter are keyed by it too.
    key = models.CharField(max_length=120, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    date = models.DateField()
    fund = models.CharField(max_length=40)
    description = models.CharField(max_length=160)
    arithmetic = models.JSONField(default=list, encoder=DjangoJSONEncoder)
    amount = AmountField("credit with tax", default=ZERO)
    tax = AmountField(default=ZERO)
    status = models.CharField(max_length=10, choices=CreditStatus, default=CreditStatus.POSTED)
    approval = models.OneToOneField(Approval, models.PROTECT, null=True, blank=True, related_name="+")
    outcome = models.TextField("why it was withdrawn", blank=True)

    secret_fields = ("key", "arithmetic")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.description}: {dollars(self.amount)}"

    @property
    def reason(self) -> str:
        """For whoever is asked to approve it."""
        raise NotImplementedError

    @property
    def before_tax(self) -> Money:
        return self.amount - self.tax

    @property
    def lines(self) -> list[Line]:
        return [
            Line(LineKind(kind), what, Decimal(quantity), unit, Decimal(price), Decimal(amount), citation)
            for kind, what, quantity, unit, price, amount, citation in self.arithmetic
        ]

    def itemize(self, lines: list[Line]) -> None:
        self.arithmetic = [list(line) for line in lines]
        self.amount = total(line.amount for line in lines)
        self.tax = total(line.amount for line in lines if line.kind == LineKind.TAX)


class LeakAdjustment(WaterCredit):
    billed = models.ForeignKey(BilledService, models.PROTECT, related_name="leak_adjustments")
    # Each is for one month.
    usage = models.DecimalField(**QUANTITY)
    last_years_usage = models.DecimalField("usage a year before", **QUANTITY)
    usual_usage = models.DecimalField("usage billed as usual", **QUANTITY)

    source = models.CharField("source of the leak", max_length=200)
    repaired_date = models.DateField("repaired")
    confirmed_by = models.CharField(max_length=80)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("billed",), condition=models.Q(status__in=STANDING), name="leak_paid_once"),
        )

    def get_absolute_url(self) -> str:
        return reverse("billing:leak-adjustment", args=[self.pk])

    @property
    def excess(self) -> Decimal:
        return self.usage - self.usual_usage

    @property
    def reason(self) -> str:
        return f"{self.source}. Repaired on {long_date(self.repaired_date)}, as {self.confirmed_by} confirmed."


class Interruption(Stamped, Audited):
    """A time without water, at one service or on a whole system."""

    key = models.CharField(max_length=80, unique=True)
    service = models.ForeignKey(Service, models.PROTECT, null=True, blank=True, related_name="+")
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, null=True, blank=True, related_name="+")
    reported_at = models.DateTimeField("first reported")
    restored_at = models.DateTimeField("restored")
    percent = models.PositiveSmallIntegerField("percent of the service that was out", default=100)
    cause = models.CharField(max_length=200)

    secret_fields = ("key",)

    def __str__(self) -> str:
        return f"Interruption at {self.place}, reported {moment(self.reported_at)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:interruption", args=[self.pk])

    def audit_account_id(self) -> int | None:
        return self.service.account_id if self.service else None

    @property
    def place(self) -> str:
        return str(self.service.premises if self.service else self.water_system)


class InterruptionCredit(WaterCredit):
    interruption = models.ForeignKey(Interruption, models.PROTECT, related_name="credits")
    # The time that the allowance ran, so that no other interruption credits it again.
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()

    def get_absolute_url(self) -> str:
        return reverse("billing:interruption", args=[self.interruption_id])

    @property
    def reason(self) -> str:
        return f"{self.interruption}. {self.interruption.cause}"


class PlannedOutage(Stamped, Audited):
    """A scheduled shut-off, of which a system's customers were given notice."""

    key = models.CharField(max_length=80, unique=True)
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, related_name="+")
    date = models.DateField("notice sent")
    start_at = models.DateTimeField("water off")
    end_at = models.DateTimeField("water back on")
    reason = models.CharField(max_length=200)
    notices = models.PositiveIntegerField(default=0)

    secret_fields = ("key",)

    def __str__(self) -> str:
        return f"Planned outage on {self.water_system}, {moment(self.start_at)}"
