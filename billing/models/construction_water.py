"""Contractors who fill tank trucks: their permits, their loads and their offenses."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.documents import Document
from billing.models.invoices import Invoice
from core.figures import count, long_date
from core.models.audit import Audited, Stamped


class Contractor(Stamped, Audited):
    key = models.CharField(max_length=100, unique=True)
    account = models.OneToOneField(Account, models.PROTECT, related_name="contractor")
    office_address = models.CharField(max_length=200, blank=True, help_text="If it is not the billing address.")

    secret_fields = ("key",)

    def __str__(self) -> str:
        return self.account.customer.name

    def get_absolute_url(self) -> str:
        return reverse("billing:contractor", args=[self.pk])


class ContractorRecord(Stamped, Audited):
    # Names the form, so that it is entered once.
    key = models.CharField(max_length=100, unique=True)
    contractor = models.ForeignKey(Contractor, models.PROTECT, related_name="%(class)ss")
    date = models.DateField()

    secret_fields = ("key",)

    class Meta:
        abstract = True
        ordering = ("date", "id")

    def audit_account_id(self) -> int:
        return self.contractor.account_id


class Truck(ContractorRecord):
    """An inspection of a tank truck. One that passes is the truck's permit."""

    class Protection(models.TextChoices):
        AIR_GAP = "air-gap", "An approved air gap"
        ASSEMBLY = "assembly", "Another approved cross-connection control"
        NONE = "none", "None that is approved: the truck failed"

    make = models.CharField(max_length=40)
    model = models.CharField(max_length=40)
    license = models.CharField("license number", max_length=20)
    protection = models.CharField("cross-connection control", max_length=10, choices=Protection)
    inspector = models.CharField("inspected by", max_length=80)
    representative = models.CharField("the company's representative", max_length=120)
    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="+")
    permit = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.make} {self.model}, {self.license}"

    @property
    def passed(self) -> bool:
        return self.protection != self.Protection.NONE


class Haul(ContractorRecord):
    """One use of construction water, of any number of loads."""

    trucks = models.ManyToManyField(Truck, related_name="+")
    loads = models.PositiveSmallIntegerField()
    job = models.CharField(max_length=120, blank=True)
    arrangement = models.CharField(
        "management's arrangement for filling on site",
        max_length=200,
        blank=True,
        help_text="Leave it blank for the designated connection.",
    )
    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{count(self.loads, 'load')} on {long_date(self.date)}"


class Offense(ContractorRecord):
    """An unauthorized use of water."""

    detail = models.TextField("what was seen")
    # None for a warning.
    fine = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="offense")
    letter = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Unauthorized use on {long_date(self.date)}"


class Acceptance(ContractorRecord):
    """The final approval of a water system that the contractor built."""

    project = models.CharField(max_length=120)
    letter = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.project
