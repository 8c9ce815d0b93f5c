from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.services import Premises, Service
from billing.models.bills import Bill
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import ZERO, dollars


class Reminder(Stamped):
    account = models.ForeignKey(Account, models.PROTECT, related_name="reminders", db_index=False)
    date = models.DateField(db_index=True)
    # The due date that was missed.
    due_date = models.DateField()
    amount = AmountField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("account", "due_date"), name="reminded_once"),)

    def __str__(self) -> str:
        return f"Reminder that {dollars(self.amount)} is past due"


class NoticeKind(models.TextChoices):
    DISCONNECT = "disconnect", "Disconnection notice"
    SECOND = "second", "Second disconnection notice"
    TENANT = "tenant", "Notice to the tenant"


class Cause(models.TextChoices):
    NONPAYMENT = "nonpayment"
    ACCESS = "access", "No safe access to the meter or equipment"
    HAZARD = "hazard", "A hazardous condition"
    TAMPERING = "tampering", "Tampering or diversion"
    NO_HOLDER = "no-holder", "No living person holds the account"
    HARASSMENT = "harassment", "Harassment of staff or contractors"
    BACKFLOW = "backflow", "Backflow requirements not met"
    VIOLATION = "violation", "A breach of the rules of service"


class Ending(models.TextChoices):
    # The only one that can be undone, by a dishonored payment.
    PAID = "paid", "Paid or credited"
    CANCELLED = "cancelled"
    DISCONNECTED = "disconnected", "Carried out"


class NoticeQuerySet(models.QuerySet["Notice"]):
    def standing(self) -> "NoticeQuerySet":
        """First notices that have not ended. One that has expired still stands, though nothing may be done on it."""
        return self.filter(kind=NoticeKind.DISCONNECT, ending="")


class Notice(Stamped, Audited):
    """A first notice, or one that follows it and ends with it."""

    # Names the occasion, so that it is served once. It is also the key of the letter or bill that carries it.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="notices")
    kind = models.CharField(max_length=10, choices=NoticeKind, default=NoticeKind.DISCONNECT)
    first = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="follow_ups")
    cause = models.CharField(max_length=12, choices=Cause, default=Cause.NONPAYMENT)
    # A notice for nonpayment covers all of the account's services. One for another cause names its own.
    service = models.ForeignKey(Service, models.PROTECT, null=True, blank=True, related_name="notices")
    # Where a tenant's notice went.
    premises = models.ForeignKey(Premises, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    on_door = models.BooleanField("hung on the door", default=False)
    reason = models.TextField(blank=True)
    remedy = models.TextField(blank=True)

    date = models.DateField(db_index=True)
    amount = AmountField(default=ZERO)
    # The account's last ledger entry when it was issued. Later credits count toward its amount.
    ledger_mark = models.BigIntegerField(default=0)
    # The business days that it gives, where the customer has agreed to fewer than the policy's.
    agreed_days = models.PositiveSmallIntegerField("business days, by agreement", null=True, blank=True)
    deadline_date = models.DateField("last day to comply")
    disconnect_date = models.DateField("disconnection date")
    undelivered_date = models.DateField("marked undelivered", null=True, blank=True)

    ending = models.CharField(max_length=12, choices=Ending, blank=True)
    ended_date = models.DateField("ended", null=True, blank=True)
    ending_note = models.CharField("why it ended", max_length=200, blank=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("collections:notice", args=[self.first_id or self.pk])

    @property
    def for_nonpayment(self) -> bool:
        return self.cause == Cause.NONPAYMENT
