"""Meters, where they have been, and what they read."""

from decimal import Decimal

from django.db import models
from django.urls import reverse

from accounts.models.services import Service
from core.fields import QUANTITY
from core.figures import long_date, number
from core.models.audit import Audited, Stamped


class Meter(Audited):
    number = models.CharField("meter number", max_length=40, unique=True)
    dials = models.PositiveSmallIntegerField(null=True, blank=True, help_text="Without it, no read is a rollover.")
    remote_switch = models.BooleanField("can be switched remotely", default=False)

    class Meta:
        ordering = ("number",)

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("accounts:meter", args=[self.pk])

    def audit_account_id(self) -> int | None:
        return self.installations.values_list("service__account_id", flat=True).last()

    @property
    def capacity(self) -> Decimal | None:
        """The first value that the register cannot show."""
        return Decimal(10) ** self.dials if self.dials else None


class Installation(Audited):
    """A meter's time on one service. Its final read is the `Read` dated `removed_date`."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="installations")
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="installations")
    multiplier = models.DecimalField(default=Decimal(1), **QUANTITY)
    installed_date = models.DateField("installed")
    removed_date = models.DateField("removed", null=True, blank=True)
    initial_read = models.DecimalField(**QUANTITY)
    initial_kvarh = models.DecimalField("initial kVARh read", null=True, blank=True, **QUANTITY)
    initial_received = models.DecimalField("initial received read", null=True, blank=True, **QUANTITY)

    class Meta:
        verbose_name = "meter installation"
        ordering = ("installed_date", "id")
        constraints = (
            models.UniqueConstraint(
                fields=("meter",), condition=models.Q(removed_date=None), name="meter_in_one_place"
            ),
            models.UniqueConstraint(fields=("service",), condition=models.Q(removed_date=None), name="one_meter_each"),
            models.CheckConstraint(
                condition=models.Q(multiplier__gt=0),
                name="multiplier_above_zero",
                violation_error_message="A multiplier must be above zero.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.meter} on {self.service}"

    def audit_account_id(self) -> int:
        return self.service.account_id

    def covers(self, read: "Read") -> bool:
        """Whether the read is of this meter, while it was here."""
        return (
            read.meter_id == self.meter_id
            and read.date > self.installed_date
            and (self.removed_date is None or read.date <= self.removed_date)
        )


class ReadQuerySet(models.QuerySet["Read"]):
    def standing(self) -> "ReadQuerySet":
        return self.filter(void=False)


class Read(Stamped, Audited):
    """What the registers showed, before the multiplier. A wrong one is voided, never changed."""

    class Verdict(models.TextChoices):
        """A clerk's finding on a read that is below the one before it."""

        ROLLOVER = "rollover", "The register rolled over"
        EARLIER_WRONG = "earlier-wrong", "The earlier read was too high"

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="reads", db_index=False)
    date = models.DateField()
    value = models.DecimalField("read", **QUANTITY)
    kw = models.DecimalField("peak kW", null=True, blank=True, **QUANTITY)
    kvarh = models.DecimalField("kVARh read", null=True, blank=True, **QUANTITY)
    received = models.DecimalField("received read", null=True, blank=True, **QUANTITY)
    source = models.CharField(max_length=120, blank=True)
    void = models.BooleanField(default=False)
    verdict = models.CharField(max_length=14, choices=Verdict, blank=True)
    peak_excluded = models.BooleanField("abnormal peak, left out of the ratchet", default=False)
    note = models.CharField(max_length=200, blank=True)

    objects = ReadQuerySet.as_manager()

    class Meta:
        indexes = (models.Index(fields=("meter", "date")),)
        constraints = (
            models.UniqueConstraint(fields=("meter", "date"), condition=models.Q(void=False), name="one_read_a_day"),
            models.CheckConstraint(condition=models.Q(value__gte=0), name="read_not_negative"),
        )

    def __str__(self) -> str:
        return f"{number(self.value)} on meter {self.meter}, {long_date(self.date)}"

    def audit_account_id(self) -> int | None:
        installed = self.meter.installations.filter(installed_date__lt=self.date)
        return installed.values_list("service__account_id", flat=True).last()


class PastUsage(Stamped):
    """A period that the former system billed. Usage and demand are after the multiplier."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="past_usage", db_index=False)
    start_date = models.DateField()
    end_date = models.DateField()
    usage = models.DecimalField(**QUANTITY)
    kw = models.DecimalField(null=True, blank=True, **QUANTITY)
    peak_excluded = models.BooleanField(default=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("service", "end_date"), name="past_usage_once"),
            models.CheckConstraint(condition=models.Q(end_date__gt=models.F("start_date")), name="past_usage_has_days"),
        )

    def __str__(self) -> str:
        return f"{number(self.usage)} to {long_date(self.end_date)}"
