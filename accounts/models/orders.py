from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.meters import Read
from accounts.models.services import Disconnection, Premises, Service
from core.models.audit import Audited, Stamped


class OrderKind(models.TextChoices):
    CONNECT = "connect"
    DISCONNECT = "disconnect"
    RECONNECT = "reconnect"
    READ = "read", "Re-read"
    EXCHANGE = "exchange", "Meter exchange"
    TEST = "test", "Meter test"
    COURTESY = "courtesy", "Courtesy shut-off"
    OPT_OUT = "opt-out", "Meter opt-out"
    NEW_CONNECTION = "new-connection", "New connection"
    OTHER = "other", "Inspection or other work"


TURNS_OFF = (OrderKind.DISCONNECT, OrderKind.COURTESY)
TURNS_ON = (OrderKind.CONNECT, OrderKind.RECONNECT)
SETS_METER = (OrderKind.EXCHANGE, OrderKind.OPT_OUT, OrderKind.NEW_CONNECTION)


class OrderStatus(models.TextChoices):
    OPEN = "open"
    PRINTED = "printed"
    COMPLETED = "completed"
    WITHDRAWN = "withdrawn"


PENDING = (OrderStatus.OPEN, OrderStatus.PRINTED)


class ServiceOrderQuerySet(models.QuerySet["ServiceOrder"]):
    def pending(self) -> "ServiceOrderQuerySet":
        return self.filter(status__in=PENDING)


class ServiceOrder(Stamped, Audited):
    """Work for a crew, or for a remote switch."""

    # Names the form or occasion that asked for it, so that asking again orders it once.
    key = models.CharField(max_length=160, blank=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="orders")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="orders")
    # Before a move-in, this is the former occupant's. There is none where nothing has been served yet.
    service = models.ForeignKey(Service, models.PROTECT, null=True, blank=True, related_name="orders")
    kind = models.CharField(max_length=16, choices=OrderKind)
    cause = models.CharField(max_length=12, choices=Disconnection.Cause, blank=True)
    remote = models.BooleanField("by remote switch", default=False)
    urgent = models.BooleanField(default=False, help_text="Not held to the usual days and notice.")
    scheduled_date = models.DateField("scheduled")
    restore_date = models.DateField("to be turned on again", null=True, blank=True)
    instructions = models.TextField(blank=True)
    inspection = models.CharField("state inspection approval", max_length=80, blank=True)
    fee_code = models.CharField("fee", max_length=40, blank=True)
    fee_waiver = models.CharField("why there is no fee", max_length=200, blank=True)
    fee_arranged = models.BooleanField("the fee may wait for the next bill", default=False)

    status = models.CharField(max_length=10, choices=OrderStatus, default=OrderStatus.OPEN, db_index=True)
    printed_at = models.DateTimeField(null=True, blank=True)
    # The day on which it was completed or withdrawn.
    closed_date = models.DateField("closed", null=True, blank=True)
    crew = models.CharField("done by", max_length=80, blank=True)
    # What the crew found, or why the order was withdrawn.
    outcome = models.TextField(blank=True)
    read = models.ForeignKey(Read, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)

    objects = ServiceOrderQuerySet.as_manager()

    class Meta:
        ordering = ("scheduled_date", "id")
        constraints = (
            models.UniqueConstraint(fields=("key",), condition=~models.Q(key=""), name="ordered_once"),
            models.UniqueConstraint(
                fields=("service", "kind", "cause"),
                condition=models.Q(status__in=PENDING) & ~models.Q(kind=OrderKind.OTHER),
                name="one_pending_order_of_a_kind",
            ),
        )

    def __str__(self) -> str:
        return f"Order {self.pk}, {self.get_kind_display().lower()} at {self.premises.street}"

    def get_absolute_url(self) -> str:
        return reverse("accounts:order", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.status in PENDING
