"""Rate schedules."""

from django.db import models
from django.db.models.functions import Upper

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
    billing_month = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="For a schedule billed once a year: the month of its read, 1 to 12."
    )
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, null=True, blank=True)
    bills_while_off = models.BooleanField(default=False, help_text="The base rate runs on after a disconnection.")
    owner_only = models.BooleanField("must be in the owner's name", default=False)

    class Meta:
        verbose_name = "rate schedule"
        ordering = ("commodity", "code")
        constraints = (models.UniqueConstraint(Upper("code"), name="one_schedule_a_code"),)

    def __str__(self) -> str:
        return f"{self.code} {self.name}"
