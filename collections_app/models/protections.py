from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from billing.models.bills import Bill
from billing.models.credits import Adjustment, Approval
from collections_app.models.arrangements import Arrangement
from collections_app.models.notices import Notice
from core.fields import AmountField, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import ZERO


class MedicalHold(Stamped, Audited):
    class Kind(models.TextChoices):
        EMERGENCY = "emergency", "Medical emergency"
        CERTIFICATE = "certificate", "Medical certificate"

    account = models.ForeignKey(Account, models.PROTECT, related_name="medical_holds")
    kind = models.CharField(max_length=12, choices=Kind)
    date = models.DateField()
    last_date = models.DateField("holds through")
    # Who reported or certified it. The condition itself is not recorded.
    source = models.CharField("reported or certified by", max_length=120)

    class Meta:
        ordering = ("last_date",)
        constraints = (models.UniqueConstraint(fields=("account", "kind", "date"), name="one_medical_hold_a_day"),)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, through {long_date(self.last_date)}"


class WinterClaim(Stamped, Audited):
    """A household's claim to the winter moratorium. It protects from the day that they say so."""

    secret_fields = ("monthly_income",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="winter_claims")
    date = models.DateField("claimed")
    season_start_date = models.DateField("season starts")
    season_last_date = models.DateField("season's last day")
    monthly_income = OptionalAmountField()
    arrears = OptionalAmountField("qualifying arrears")
    certified_by = models.CharField("statement signed by", max_length=120, blank=True)
    plan = models.OneToOneField(Arrangement, models.PROTECT, null=True, blank=True, related_name="+")
    denied_date = models.DateField("denied", null=True, blank=True)
    denial = models.TextField("why it was denied", blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"Winter moratorium claim of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("collections:winter", args=[self.account_id])

    @property
    def in_default(self) -> bool:
        return self.plan is not None and self.plan.status == Arrangement.Status.BROKEN


class Dispute(Stamped, Audited):
    class Outcome(models.TextChoices):
        UPHELD = "upheld", "For the customer, wholly or in part"
        DENIED = "denied", "Against the customer"
        DROPPED = "dropped", "Dropped by the customer"

    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="disputes")
    date = models.DateField("raised")
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    amount = AmountField("amount disputed", default=ZERO)
    complaint = models.TextField()

    conference_date = models.DateField("informal conference", null=True, blank=True)
    conference_note = models.TextField("what was said", blank=True)
    request_by_date = models.DateField("last day to ask for a hearing", null=True, blank=True)
    requested_date = models.DateField("hearing asked for", null=True, blank=True)
    hearing_date = models.DateField("hearing", null=True, blank=True)

    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    decided_date = models.DateField("decided", null=True, blank=True)
    decided_by = models.CharField(max_length=120, blank=True)
    decision = models.TextField(blank=True)
    credit = models.OneToOneField(Adjustment, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return f"Dispute of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("collections:dispute", args=[self.pk])

    @property
    def is_open(self) -> bool:
        """Until it is decided, and until any credit that the decision gives has been approved."""
        approval = self.credit.approval if self.credit else None
        return not self.outcome or (approval is not None and approval.status == Approval.Status.WAITING)
