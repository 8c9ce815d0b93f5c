"""A month's billing run. All its state is here, so that any worker can take it up."""

from collections.abc import Sequence

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.meters import Read
from accounts.models.services import Service
from billing.models.bills import Bill
from core.fields import OptionalAmountField
from core.models.audit import Audited, Stamped


class Stage(models.TextChoices):
    DRAFTING = "drafting"
    REVIEW = "review", "In review"
    POSTING = "posting"
    DELIVERING = "delivering", "Making and sending bills"
    POSTED = "posted"


WORKING_STAGES = (Stage.DRAFTING, Stage.POSTING, Stage.DELIVERING)


class BillingRun(Stamped, Audited):
    month = models.DateField(unique=True)
    # Reads are taken, and unread services billed, up to this day.
    through_date = models.DateField("billed through")
    stage = models.CharField(max_length=10, choices=Stage)
    # The date on the bills now being posted.
    posting_date = models.DateField(null=True, blank=True)
    with_documents = models.BooleanField(default=True)
    # Whose name the workers sign with.
    ordered_by = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ("-month",)

    def __str__(self) -> str:
        return f"{self.month:%B %Y}"

    def get_absolute_url(self) -> str:
        return reverse("billing:run", args=[self.pk])

    @property
    def is_working(self) -> bool:
        return self.stage in WORKING_STAGES

    def items_of(self, account_ids: Sequence[int]) -> "models.QuerySet[RunItem]":
        """The range looks needless. Without it PostgreSQL, which takes a new run to be empty, reads the whole run."""
        ends = min(account_ids, default=0), max(account_ids, default=0)
        return self.items.filter(account__in=account_ids, account__gte=ends[0], account__lte=ends[1])


class Chunk(models.Model):
    """One stage's work on a range of account ids, both ends included."""

    run = models.ForeignKey(BillingRun, models.CASCADE, related_name="chunks")
    stage = models.CharField(max_length=10, choices=Stage)
    first_id = models.BigIntegerField()
    last_id = models.BigIntegerField()
    queued_at = models.DateTimeField()
    done_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.stage} {self.first_id} to {self.last_id}"


class Outcome(models.TextChoices):
    READY = "ready", "Ready to post"
    HELD = "held"
    POSTED = "posted"
    NOT_DUE = "not-due", "Nothing to bill"


class HoldKind(models.TextChoices):
    LOW_READ = "low-read", "Read below the last"
    NO_READ = "no-read", "No read"
    NO_DEMAND = "no-demand", "No demand read"
    HIGH_BILL = "high-bill", "High bill"
    LONG_PERIOD = "long-period", "Long period"
    CANNOT_PRICE = "cannot-price", "Cannot be priced"
    CHANGED = "changed", "Changed since review"
    FAULT = "fault", "Unexpected fault"


class RunItem(models.Model):
    """A line of the register: what became of one account."""

    run = models.ForeignKey(BillingRun, models.CASCADE, related_name="items", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="run_items")
    outcome = models.CharField(max_length=8, choices=Outcome)
    total = OptionalAmountField()
    last_total = OptionalAmountField()
    estimated = models.BooleanField(default=False)
    # A digest of the lines that were reviewed. Posting refuses others.
    fingerprint = models.CharField(max_length=32, blank=True)
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, related_name="+", db_index=False)

    # How many services are on the bill (or held with it), and how many are left off, and why.
    services = models.PositiveSmallIntegerField(default=0)
    services_left_off = models.PositiveSmallIntegerField(default=0)
    left_off = models.TextField(blank=True)

    hold_kind = models.CharField(max_length=12, choices=HoldKind, blank=True)
    reason = models.TextField(blank=True)
    held_service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+", db_index=False)
    held_read = models.ForeignKey(Read, models.PROTECT, null=True, related_name="+", db_index=False)

    # The clerk's remedies: the draft that was accepted, and the ids of services to estimate.
    accepted_fingerprint = models.CharField(max_length=32, blank=True)
    to_estimate = models.JSONField(default=list)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("run", "account"), name="account_once_a_run"),)

    def __str__(self) -> str:
        return f"{self.account}, {self.run}"

    def get_absolute_url(self) -> str:
        return reverse("billing:run-item", args=[self.pk])
