"""Rate schedules."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse

from core.models.audit import Audited
from rates.models.utility import WaterSystem


class Commodity(models.TextChoices):
    ELECTRIC = "electric"
    LIGHTING = "lighting"
    WATER = "water"
    SEWER = "sewer"


class CustomerClass(models.TextChoices):
    RESIDENTIAL = "residential"
    COMMERCIAL = "commercial"
    INDUSTRIAL = "industrial"
    IRRIGATION = "irrigation"
    OTHER = "other"


class Metering(models.TextChoices):
    REQUIRED = "required", "Needs a meter"
    OPTIONAL = "optional", "Without a meter, pays the base rate"
    NONE = "none", "Unmetered"


class Schedule(Audited):
    code = models.CharField(max_length=120)
    name = models.CharField(max_length=160)
    commodity = models.CharField("kind of service", max_length=10, choices=Commodity)
    customer_class = models.CharField(max_length=12, choices=CustomerClass)
    unit = models.CharField("unit of usage", max_length=20, blank=True, help_text="kWh, gallons or cubic feet")
    metering = models.CharField(max_length=10, choices=Metering, default=Metering.REQUIRED)
    cycle_months = models.PositiveSmallIntegerField(
        "months in a billing cycle",
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(12)],
        help_text="2 for a schedule billed every other month. Its usage blocks are for one whole cycle.",
    )
    billing_month = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(12)],
        help_text="For a schedule billed once a year: the month of its read, 1 to 12.",
    )
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, null=True, blank=True)
    bills_while_off = models.BooleanField(default=False, help_text="The base rate runs on after a disconnection.")
    owner_only = models.BooleanField("must be in the owner's name", default=False)
    vendor_billed = models.BooleanField(
        "a vendor takes the payments", default=False, help_text="Its monthly totals are checked, and nobody is billed."
    )

    # Terms of availability.
    three_phase = models.BooleanField("three-phase", default=False)
    opt_out_allowed = models.BooleanField("may opt out of an advanced meter", default=False)
    closed_to_new = models.BooleanField("closed to new installations", default=False)
    needs_primary_meter = models.BooleanField(
        default=False, help_text="A residential meter at the same premises, in the same name."
    )
    needs_tribal_exemption = models.BooleanField("needs the tribal tax exemption on file", default=False)
    needs_contract = models.BooleanField("needs a contract", default=False)
    needs_cost_agreement = models.BooleanField("needs a cost-reimbursement agreement", default=False)
    least_average_kw = models.PositiveIntegerField("least monthly average load (kW)", null=True, blank=True)
    most_average_kw = models.PositiveIntegerField("greatest monthly average load (kW)", null=True, blank=True)
    peak_limit_kw = models.PositiveIntegerField("limit on measured demand (kW)", null=True, blank=True)
    peak_limit_months = models.PositiveSmallIntegerField(
        "months in twelve that may pass that limit", null=True, blank=True
    )
    power_factor_warning = models.DecimalField(
        "report a power factor at or below", max_digits=3, decimal_places=2, null=True, blank=True
    )
    available_in = models.ManyToManyField(
        WaterSystem,
        blank=True,
        related_name="shared_schedules",
        verbose_name="water systems that share it",
        help_text="For a schedule that serves several systems, but not all.",
    )

    class Meta:
        verbose_name = "rate schedule"
        ordering = ("commodity", "code")
        constraints = (
            models.UniqueConstraint(
                Upper("code"), name="one_schedule_a_code", violation_error_message="Another schedule has this code."
            ),
        )

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("admin:rates_schedule_change", args=[self.pk])
