"""Records of places that take no water: idle, ready to serve, or yet to apply."""

from datetime import date

from django.db import models

from accounts.models.customers import Address
from accounts.models.documents import Document
from accounts.models.services import Premises, Service
from core.models.audit import Audited, Stamped
from rates.models.utility import WaterSystem


class TitleNotice(Stamped, Audited):
    """Tells whoever searches the title that water fees are attached to the property."""

    premises = models.ForeignKey(Premises, models.PROTECT, related_name="title_notices")
    recorded_date = models.DateField("recorded")
    recording_number = models.CharField("county's recording number", max_length=60)
    released_date = models.DateField("released", null=True, blank=True)
    release_number = models.CharField("recording number of the release", max_length=60, blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("premises",), condition=models.Q(released_date=None), name="one_notice_on_a_title"
            ),
        )

    def __str__(self) -> str:
        return f"{self.recording_number}, {self.premises}"

    def audit_account_id(self) -> int | None:
        return self.premises.audit_account_id()


class Discontinuance(Stamped, Audited):
    """The end of a ready-to-serve charge, and with it of the lot's right to the connection."""

    class Ground(models.TextChoices):
        REQUEST = "request", "The customer's written request"
        NONPAYMENT = "nonpayment", "Nonpayment of the charge"

    service = models.OneToOneField(Service, models.PROTECT, related_name="discontinuance")
    date = models.DateField()
    ground = models.CharField(max_length=10, choices=Ground)
    request = models.CharField("the written request", max_length=200, blank=True, help_text="Such as its date.")

    def __str__(self) -> str:
        return str(self.service)

    def audit_account_id(self) -> int:
        return self.service.account_id


class AvailabilityLetter(Address, Stamped, Audited):
    """Its address is the one that it is mailed to."""

    key = models.CharField(max_length=100, unique=True)
    name = models.CharField("issued to", max_length=120)
    parcel = models.CharField("parcel number", max_length=40)
    location = models.CharField("where the parcel is", max_length=200)
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, related_name="+")
    receipt = models.CharField("receipt for the letter's charge", max_length=60, blank=True)
    permit = models.CharField("building permit number", max_length=60, blank=True)
    permit_date = models.DateField("building permit expires", null=True, blank=True)
    issued_date = models.DateField("issued")
    expiry_date = models.DateField("expires")
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    secret_fields = ("key",)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.name}, parcel {self.parcel}"

    def is_valid(self, on: date) -> bool:
        return on <= self.expiry_date
