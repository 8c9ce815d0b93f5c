"""Applications to connect a parcel to a water system, and the room that each system has for them."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.orders import ServiceOrder
from accounts.models.services import Premises, Service
from billing.models.credits import Refund
from billing.models.invoices import Invoice
from billing.models.line_extensions import LineExtension
from billing.models.moves import Application
from core.fields import QUANTITY, AmountField
from core.models.audit import Audited, Stamped
from rates.models.schedules import Schedule
from rates.models.utility import WaterSystem


class Kind(models.TextChoices):
    NEW = "new", "New connection"
    REACTIVATION = "reactivation", "Reactivation of idle service"
    LARGER = "larger", "Larger meter or more dwellings"
    SOLD_LOT = "sold-lot", "Meter for a lot that was sold"
    START_WATER = "start-water", "Start of water on a ready-to-serve lot"


class Use(models.TextChoices):
    SINGLE = "single", "One home"
    DWELLINGS = "dwellings", "Several dwellings or mobile home sites"
    MIXED = "mixed", "A business and a home together, or offices"
    COMMERCIAL = "commercial", "Any other business or institution"
    SCHOOL = "school", "A school whose meter is oversized for fire flow"


class Stage(models.TextChoices):
    QUEUED = "queued", "In the queue"
    QUOTING = "quoting", "To be invoiced"
    INVOICED = "invoiced", "Waiting for payment"
    PAID = "paid", "To be connected"
    EXPIRED = "expired", "Not connected in time"
    RESERVED = "reserved", "Reserved"
    CONNECTED = "connected", "Connected"
    ENDED = "ended", "Ended"


CLOSED = (Stage.CONNECTED, Stage.ENDED)
OPEN = tuple(stage for stage in Stage if stage not in CLOSED)


class Connection(Stamped, Audited):
    # Names the form or occasion, so that it is entered once.
    key = models.CharField(max_length=100, unique=True)
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.NEW)
    account = models.ForeignKey(Account, models.PROTECT, related_name="connections")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="connections")
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, null=True, related_name="connections")
    received_date = models.DateField("received")
    # For a place with no service: the application that starts one, and asks for the papers and the deposit.
    application = models.OneToOneField(Application, models.PROTECT, null=True, related_name="connection")
    # The service that it changes, or that it has started.
    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="connections")
    # The last one there, if it is idle or was given up.
    former_service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+")

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+", verbose_name="rate schedule")
    meter_size = models.CharField(max_length=12)
    use = models.CharField("it serves", max_length=12, choices=Use, default=Use.SINGLE)
    dwellings = models.PositiveSmallIntegerField(default=1)
    former_meter_size = models.CharField(max_length=12, blank=True)
    former_dwellings = models.PositiveSmallIntegerField("dwellings served until now", default=1)
    unpaid_since = models.DateField("monthly fee unpaid since", null=True, blank=True)
    has_meter_box = models.BooleanField("a meter box and its service line are there already", default=False)
    extension = models.ForeignKey(
        LineExtension, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="line extension used"
    )
    extension_feet = models.PositiveIntegerField("feet of it used", null=True, blank=True)
    limiting_factor = models.CharField("other reason for a system impact study", max_length=200, blank=True)

    stage = models.CharField(max_length=10, choices=Stage, default=Stage.QUOTING, db_index=True)
    offered_date = models.DateField("offered", null=True, blank=True)
    invoice = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="connection")
    paid_date = models.DateField("paid", null=True, blank=True)
    # The account's holders when it was paid.
    holders = models.CharField("paid in the name of", max_length=250, blank=True)
    last_date = models.DateField("last day to connect, reserve or be refunded", null=True, blank=True)
    install_date = models.DateField("installation due", null=True, blank=True)
    arrangement = models.CharField("written arrangement", max_length=200, blank=True)
    order = models.OneToOneField(ServiceOrder, models.PROTECT, null=True, related_name="connection")
    # Why it could not go on, the last time that it was tried.
    hold = models.TextField(blank=True)
    closed_date = models.DateField("closed", null=True, blank=True)
    outcome = models.TextField(blank=True)
    refund = models.ForeignKey(Refund, models.PROTECT, null=True, related_name="+")

    secret_fields = ("key",)

    class Meta:
        ordering = ("received_date", "id")
        constraints = (
            models.UniqueConstraint(
                fields=("premises",), condition=~models.Q(stage__in=CLOSED), name="one_open_connection_a_place"
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} at {self.premises.street}"

    def get_absolute_url(self) -> str:
        return reverse("billing:connection", args=[self.pk])

    @property
    def fund(self) -> str:
        return self.water_system.code if self.water_system else ""

    @property
    def pending_order(self) -> ServiceOrder | None:
        return self.order if self.order and self.order.is_pending else None


class QuotedCost(Audited):
    """The amount of a fee that is charged at cost, for one connection."""

    connection = models.ForeignKey(Connection, models.PROTECT, related_name="costs")
    code = models.CharField("fee", max_length=40)
    amount = AmountField()
    basis = models.CharField("estimate, study or contract", max_length=120)

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("connection", "code"), name="one_cost_a_fee"),)

    def __str__(self) -> str:
        return f"{self.code.replace('-', ' ')}, {self.connection}"

    def audit_account_id(self) -> int:
        return self.connection.account_id


class SystemCapacity(Audited):
    water_system = models.OneToOneField(WaterSystem, models.PROTECT, related_name="capacity")
    existing_demand = models.DecimalField("existing demand, in meter equivalents", null=True, blank=True, **QUANTITY)
    remaining_capacity = models.DecimalField(
        "remaining permitted capacity, in meter equivalents", null=True, blank=True, **QUANTITY
    )
    moratorium = models.CharField(
        max_length=200, blank=True, help_text="The Board's resolution, or the finding that the source is finite."
    )
    # Under a moratorium: connections that have come free, and that nobody has been offered yet.
    available = models.PositiveIntegerField("connections available", default=0)
    # Names the form that last freed some, so that a double click frees them once.
    release_key = models.CharField("release", max_length=100, blank=True)

    secret_fields = ("release_key",)

    class Meta:
        verbose_name_plural = "system capacities"

    def __str__(self) -> str:
        return str(self.water_system)
