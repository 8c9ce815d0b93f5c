from django.db import models
from django.urls import reverse

from accounts.models.customers import Account, Customer
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import Money, usd


class Certification(Stamped, Audited):
    """A household's size and income, asked once for every program. It follows the applicant through a move."""

    secret_fields = ("income", "birth_date")

    key = models.CharField(max_length=80, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="certifications")
    applicant = models.ForeignKey(Customer, models.PROTECT, related_name="certifications")
    date = models.DateField("application signed")
    renewal_date = models.DateField("to be renewed by")
    household_size = models.PositiveSmallIntegerField()
    income = AmountField("income of the year before")
    birth_date = models.DateField("applicant's date of birth", null=True, blank=True)
    is_veteran = models.BooleanField("honorably discharged veteran", default=False)
    is_primary_residence = models.BooleanField("primary residence", default=True)

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return f"{self.applicant}, {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("assistance:certification", args=[self.pk])

    @property
    def income_year(self) -> int:
        return self.date.year - 1

    @property
    def monthly_income(self) -> Money:
        return usd(self.income / 12)


class Evidence(Stamped, Audited):
    """An uploaded application or proof of income."""

    certification = models.ForeignKey(Certification, models.PROTECT, related_name="evidence")
    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=40)
    file = models.FileField(max_length=200)

    class Meta:
        verbose_name = "income document"

    def __str__(self) -> str:
        return self.name

    def audit_account_id(self) -> int:
        return self.certification.account_id
