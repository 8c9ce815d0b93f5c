"""Applications for service, and move-outs. A transfer is one of each, on the same account."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.landlords import LandlordAgreement
from accounts.models.services import Premises, Service
from billing.models.bills import Bill
from billing.models.credits import Refund
from core.fields import QUANTITY
from core.figures import long_date
from core.models.audit import Audited, Stamped
from rates.models.schedules import Schedule


class MoveOut(Stamped, Audited):
    class Status(models.TextChoices):
        WAITING = "waiting", "Waiting for its day or its read"
        ENDED = "ended", "Closing bill held"
        SETTLED = "settled", "Finished"
        CANCELLED = "cancelled"

    # Names the form or occasion, so that it is entered once.
    key = models.CharField(max_length=120, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="move_outs")
    services = models.ManyToManyField(Service, related_name="move_outs")
    date = models.DateField("moving out")
    entered_date = models.DateField("entered")
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    # Why it could not go on, the last time that it was tried.
    hold = models.TextField(blank=True)
    high_bill_accepted = models.BooleanField(default=False)
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, blank=True, related_name="+")
    refund = models.ForeignKey(Refund, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        verbose_name = "move-out"

    def __str__(self) -> str:
        return f"Move-out on {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:move-out", args=[self.pk])


UNFINISHED = (MoveOut.Status.WAITING, MoveOut.Status.ENDED)


class Application(Stamped, Audited):
    class Occupancy(models.TextChoices):
        TENANT = "tenant", "Rents it"
        OWNER = "owner", "Owns it, and lives or works there"
        LANDLORD = "landlord", "Owns it, and has a tenant there"
        VACANT = "vacant", "Owns or manages it, while it is vacant"

    class Use(models.TextChoices):
        SINGLE = "single", "One home or other single use"
        MASTER_METERED = "master-metered", "Several dwellings on a master meter"
        COMMERCIAL = "commercial", "Commercial"

    class Status(models.TextChoices):
        WAITING = "waiting"
        STARTED = "started"
        WITHDRAWN = "withdrawn"
        DENIED = "denied"

    key = models.CharField(max_length=120, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="applications")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="applications")
    date = models.DateField("applied")
    start_date = models.DateField("moving in")
    occupancy = models.CharField(max_length=10, choices=Occupancy)
    use = models.CharField(max_length=16, choices=Use, default=Use.SINGLE)
    leave_off = models.BooleanField("service that is off stays off", default=False)
    mail_follows = models.BooleanField("bills go to the new address once service starts", default=False)
    # The other half of a transfer.
    move_out = models.OneToOneField(MoveOut, models.PROTECT, null=True, blank=True, related_name="application")
    # The agreement under which the owner takes service back, with no more asked.
    agreement = models.ForeignKey(LandlordAgreement, models.PROTECT, null=True, blank=True, related_name="+")

    signed = models.BooleanField("the application is signed", default=False)
    occupancy_proof = models.CharField("proof of occupancy", max_length=200, blank=True)
    owner_approval = models.CharField("owner's approval to turn service on", max_length=200, blank=True)
    inspection = models.CharField("state inspection approval", max_length=80, blank=True)
    contract_approval = models.CharField("Board's approval of the contract", max_length=200, blank=True)
    deposit_waiver = models.CharField("why the deposit is waived", max_length=200, blank=True)
    # Accounts under the same name that staff found to be someone else's.
    ruled_out = models.ManyToManyField(Account, blank=True, related_name="+")
    # Set while service runs on papers that are still to come.
    papers_due_date = models.DateField("papers due", null=True, blank=True, db_index=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    # Why it could not go on, the last time that it was tried.
    hold = models.TextField(blank=True)
    # Why it was withdrawn or denied.
    outcome = models.TextField(blank=True)

    class Meta:
        verbose_name = "application for service"
        verbose_name_plural = "applications for service"

    def __str__(self) -> str:
        return f"{self.account.customer} at {self.premises}"

    def get_absolute_url(self) -> str:
        return reverse("billing:application", args=[self.pk])

    @property
    def is_owners(self) -> bool:
        return self.occupancy != self.Occupancy.TENANT


class RequestedService(models.Model):
    """One service that is applied for: the next holder's turn on one that is there, or a new one."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="requests")
    former = models.ForeignKey(Service, models.PROTECT, null=True, blank=True, related_name="requests")
    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+")
    # Those that it is priced by, where they are not the former service's: {name: value}.
    attributes = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)
    expected_usage = models.JSONField(default=list, blank=True, encoder=DjangoJSONEncoder)
    expected_kw = models.DecimalField(null=True, blank=True, **QUANTITY)
    # For a new service: the meter as it was set, and on which day.
    meter = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)
    set_date = models.DateField(null=True, blank=True)
    # Once it has started.
    service = models.OneToOneField(Service, models.PROTECT, null=True, blank=True, related_name="request")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.schedule.name
