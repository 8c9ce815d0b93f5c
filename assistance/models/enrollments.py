from datetime import date

from django.db import models
from django.db.models import Q

from accounts.models.customers import Account, Customer
from core.fields import OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited


class Program(models.TextChoices):
    SENIOR = "senior", "Low-income senior discount"
    VETERAN = "veteran", "Low-income veteran discount"
    ROUND_UP = "round-up", "Round Up"
    MONTHLY_GIFT = "monthly-gift", "Monthly pledge"
    BUDGET = "budget", "Budget billing"


DISCOUNTS = (Program.SENIOR, Program.VETERAN)


class EnrollmentQuerySet(models.QuerySet["Enrollment"]):
    def current(self) -> "EnrollmentQuerySet":
        return self.filter(end_date=None)

    def in_force(self, on: date) -> "EnrollmentQuerySet":
        return self.current().filter(start_date__lte=on)


class Enrollment(Audited):
    """An account's time in a program, from `start_date` up to, not including, `end_date`."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="enrollments")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="enrollments")
    program = models.CharField(max_length=14, choices=Program)
    start_date = models.DateField("joined")
    end_date = models.DateField("ended", null=True, blank=True)
    end_reason = models.CharField("why it ended", max_length=200, blank=True)
    # A discount needs a new certification by this day.
    renewal_date = models.DateField("to be renewed by", null=True, blank=True)
    # A pledge, or a budget installment.
    amount = OptionalAmountField("monthly amount")
    # The installment that was announced for the next budget year.
    next_amount = OptionalAmountField("next year's installment")

    objects = EnrollmentQuerySet.as_manager()

    class Meta:
        ordering = ("start_date", "id")
        constraints = (
            models.UniqueConstraint(fields=("account", "program"), condition=Q(end_date=None), name="enrolled_once"),
            models.UniqueConstraint(
                fields=("customer",), condition=Q(end_date=None, program__in=DISCOUNTS), name="one_discount_each"
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_program_display()} from {long_date(self.start_date)}"

    def overlaps(self, start: date, end: date) -> bool:
        """One that ended on the day that it began was a mistake, and covers nothing."""
        return self.start_date <= end and (self.end_date is None or self.end_date > max(start, self.start_date))
