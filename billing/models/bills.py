"""Posted bills. Each keeps copies of all that it prints, and the database refuses to change one."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.services import Service
from billing.readings import Segment
from core.fields import QUANTITY, UNIT_PRICE, AmountField
from core.figures import long_date
from core.models.audit import Stamped
from core.periods import Period
from rates.models.schedules import Schedule


class BillKind(models.TextChoices):
    REGULAR = "regular"
    CLOSING = "closing"
    CORRECTED = "corrected"
    # Itemizes a month that was charged day by day. It is kept on file, and not sent.
    PREPAY = "prepay", "PrePay"


class BillQuerySet(models.QuerySet["Bill"]):
    def standing(self) -> "BillQuerySet":
        return self.filter(cancellation=None)


class Bill(Stamped):
    """previous_balance + payments + other_activity + new_charges = balance."""

    # Names the occasion, such as an account's regular bill for a month, so that it is billed once.
    key = models.CharField(max_length=120, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="bills")
    kind = models.CharField(max_length=10, choices=BillKind)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    # The first day of the month that it is the bill for.
    month = models.DateField(db_index=True)
    date = models.DateField()
    due_date = models.DateField()

    account_number = models.CharField(max_length=30)
    # The holders, one to a line.
    name = models.TextField()
    address = models.TextField()
    zip = models.CharField(max_length=10)
    # Blank for a bill that is mailed.
    email = models.EmailField(blank=True)

    previous_balance = AmountField()
    payments = AmountField()
    other_activity = AmountField()
    new_charges = AmountField()
    balance = AmountField()
    past_due = AmountField()
    amount_due = AmountField()
    estimated = models.BooleanField()
    # The account's last ledger entry before this bill's own. Later ones show on the next bill.
    ledger_mark = models.BigIntegerField()
    # [{"title", "text", "urgent"}]
    messages = models.JSONField(default=list)

    objects = BillQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Bill of {long_date(self.date)} for account {self.account_number}"

    def get_absolute_url(self) -> str:
        return reverse("billing:bill", args=[self.pk])


class Basis(models.TextChoices):
    ACTUAL = "actual", "Actual read"
    ESTIMATED = "estimated", "Estimated"
    UNREAD = "unread", "Not read: base rate only"
    UNMETERED = "unmetered", "Unmetered"


class BilledServiceQuerySet(models.QuerySet["BilledService"]):
    def standing(self) -> "BilledServiceQuerySet":
        return self.filter(bill__cancellation=None)


class BilledService(models.Model):
    """One service's part of a bill.

    Its *span* runs from the last actual read to the end of its period. That is the period itself, unless
    earlier bills were estimated or unread.
    """

    bill = models.ForeignKey(Bill, models.PROTECT, related_name="services")
    service = models.ForeignKey(Service, models.PROTECT, related_name="billed", db_index=False)
    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+", db_index=False)
    schedule_code = models.CharField(max_length=120)
    schedule_name = models.CharField(max_length=160)
    commodity = models.CharField(max_length=10)
    unit = models.CharField(max_length=20, blank=True)
    address = models.CharField(max_length=200)
    fund = models.CharField(max_length=40)

    # Counts the service's bills from 1. A corrected bill takes the number of the one that it replaces.
    sequence = models.PositiveIntegerField()
    start_date = models.DateField()
    end_date = models.DateField()
    partial = models.BooleanField()
    months = models.PositiveSmallIntegerField()
    basis = models.CharField(max_length=10, choices=Basis)
    # What this bill adds to the usage billed so far. It is negative after an estimate that was high.
    usage = models.DecimalField(null=True, **QUANTITY)
    kw = models.DecimalField(null=True, **QUANTITY)
    kvarh = models.DecimalField(null=True, **QUANTITY)
    received = models.DecimalField(null=True, **QUANTITY)
    # Net metering: the kWh banked after this bill.
    bank = models.DecimalField(null=True, **QUANTITY)
    # A `Segment` for each meter that served in the span.
    readings = models.JSONField(default=list)
    # The service's details that were priced, where they differ from a new service's.
    details = models.JSONField(default=dict)
    note = models.TextField(blank=True)
    total = AmountField()

    span_start_date = models.DateField()
    span_cycles = models.PositiveSmallIntegerField()
    span_usage = models.DecimalField(**QUANTITY)
    span_usage_charges = AmountField()

    objects = BilledServiceQuerySet.as_manager()

    class Meta:
        ordering = ("id",)
        indexes = (models.Index(fields=("service", "sequence")),)

    def __str__(self) -> str:
        return f"{self.schedule_name}, {self.period}"

    @property
    def period(self) -> Period:
        return Period(self.start_date, self.end_date)

    @property
    def awaits_read(self) -> bool:
        """Whether the next actual read trues this up."""
        return self.basis in (Basis.ESTIMATED, Basis.UNREAD)

    @property
    def segments(self) -> list[Segment]:
        return [Segment.from_json(stored) for stored in self.readings]


class BillLine(models.Model):
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="lines")
    # None for a line on the bill as a whole, such as a donation.
    billed_service = models.ForeignKey(BilledService, models.PROTECT, null=True, related_name="lines")
    kind = models.CharField(max_length=16)
    description = models.CharField(max_length=240)
    quantity = models.DecimalField(max_digits=20, decimal_places=8)
    unit = models.CharField(max_length=40, blank=True)
    unit_price = models.DecimalField(**UNIT_PRICE)
    amount = AmountField()
    citation = models.CharField(max_length=240, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.description
