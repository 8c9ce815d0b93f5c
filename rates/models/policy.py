"""Dated, cited figures: policy settings, fees and city taxes."""

from datetime import date

from django.db import models

from core.fields import UNIT_PRICE, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited

# The start of a figure whose policy gives it none.
ALWAYS = date(2000, 1, 1)


class DatedFigure(Audited):
    """In force from `start_date` until the next row for the same thing starts."""

    start_date = models.DateField("in force from", default=ALWAYS)
    citation = models.CharField("policy section or resolution", max_length=200)

    class Meta:
        abstract = True


class PolicyValue(DatedFigure):
    key = models.CharField("setting", max_length=80)
    value = models.TextField(blank=True, help_text="Blank means that it is still to be entered.")

    class Meta:
        verbose_name = "policy setting"
        constraints = (models.UniqueConstraint(fields=("key", "start_date"), name="one_setting_a_day"),)

    def __str__(self) -> str:
        return f"{self.key.replace('_', ' ')} from {long_date(self.start_date)}"


class Fee(DatedFigure):
    code = models.SlugField(max_length=40, db_index=False)
    name = models.CharField(max_length=100)
    amount = OptionalAmountField(help_text="Empty if it is charged at cost.")
    at_cost = models.BooleanField(default=False, help_text="Staff enter the amount each time.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("code", "start_date"), name="one_fee_a_day"),)

    def __str__(self) -> str:
        return f"{self.name} from {long_date(self.start_date)}"


class CityTax(DatedFigure):
    """Added to the electric charges of premises inside the city."""

    city = models.CharField(max_length=60)
    percent = models.DecimalField(**UNIT_PRICE)

    class Meta:
        verbose_name_plural = "city taxes"
        constraints = (models.UniqueConstraint(fields=("city", "start_date"), name="one_city_tax_a_day"),)

    def __str__(self) -> str:
        return f"{self.city} from {long_date(self.start_date)}"
