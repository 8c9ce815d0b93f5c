"""The yearly tables that incomes are held against."""

from django.db import models

from core.fields import AmountField
from core.models.audit import Audited
from core.money import Money

LARGEST_HOUSEHOLD = 8


class YearlyTable(Audited):
    year = models.PositiveSmallIntegerField(unique=True)
    citation = models.CharField("source", max_length=200)

    class Meta:
        abstract = True
        ordering = ("-year",)

    def __str__(self) -> str:
        return str(self.year)


class PovertyGuideline(YearlyTable):
    first_person = AmountField()
    each_further = AmountField("each further person")

    def for_household(self, size: int) -> Money:
        return self.first_person + self.each_further * (size - 1)


class MedianIncomeLimit(YearlyTable):
    """80% of the area's median income, as published for each size of household."""

    size_1 = AmountField("1 person")
    size_2 = AmountField("2 people")
    size_3 = AmountField("3 people")
    size_4 = AmountField("4 people")
    size_5 = AmountField("5 people")
    size_6 = AmountField("6 people")
    size_7 = AmountField("7 people")
    size_8 = AmountField("8 people")

    def for_household(self, size: int) -> Money:
        """The table stops at eight, where the poverty test has become the higher one."""
        limit: Money = getattr(self, f"size_{min(size, LARGEST_HOUSEHOLD)}")
        return limit
