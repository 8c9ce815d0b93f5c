"""The outbox: every bill, letter and notice, kept as it was sent."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from core.models.audit import Stamped

# The kind of a bill. Each topic names the kinds of its own letters.
BILL = "bill"


class Channel(models.TextChoices):
    PAPER = "paper", "Mail"
    EMAIL = "email", "Email"
    DOOR = "door", "Left at the door"
    KEPT = "kept", "Kept on file"


class Status(models.TextChoices):
    # Stored, and not on its way anywhere.
    KEPT = "kept", "On file"
    WAITING = "waiting", "Waiting"
    SENDING = "sending", "Being emailed"
    EMAILED = "emailed", "Emailed"
    PRINTED = "printed", "Printed"
    # The mail server may or may not have taken it, so a person decides what to do.
    UNKNOWN = "unknown", "Email not confirmed"
    # An email that could not be sent, and has no paper form to fall back on.
    FAILED = "failed", "Could not be emailed"
    WITHDRAWN = "withdrawn", "Withdrawn"


# Emails that a person has to see to.
TROUBLED = (Status.UNKNOWN, Status.FAILED)


class PrintBatch(Stamped):
    """One print file."""

    date = models.DateField()
    pieces = models.PositiveIntegerField()
    first_zip = models.CharField(max_length=10)
    last_zip = models.CharField(max_length=10)
    duplex = models.BooleanField("two-sided")
    # Both are filled in once the documents have been merged.
    pages = models.PositiveIntegerField(null=True, blank=True)
    file = models.FileField(max_length=200, blank=True)

    class Meta:
        verbose_name_plural = "print batches"
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Print file {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("accounts:print-batch", args=[self.pk])


class DocumentQuerySet(models.QuerySet["Document"]):
    def listed(self) -> "DocumentQuerySet":
        """Without their long texts."""
        return self.defer("html", "email_text", "email_html")

    def to_print(self) -> "DocumentQuerySet":
        return self.filter(status=Status.WAITING, channel=Channel.PAPER)

    def to_email(self) -> "DocumentQuerySet":
        return self.filter(status=Status.WAITING, channel=Channel.EMAIL)

    def troubled(self) -> "DocumentQuerySet":
        return self.filter(status__in=TROUBLED)


class Document(Stamped):
    # Names the occasion, so that a repeated job sends it once.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, null=True, blank=True, related_name="documents")
    kind = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    date = models.DateField()

    name = models.TextField()
    address = models.TextField(blank=True)
    zip = models.CharField("ZIP code", max_length=10, blank=True)
    email = models.EmailField(blank=True)

    # A letter's words, frozen when it is raised. They are dropped once `file` holds its PDF.
    html = models.TextField(blank=True)
    file = models.FileField(max_length=200, blank=True)
    subject = models.TextField(blank=True)
    email_text = models.TextField(blank=True)
    email_html = models.TextField(blank=True)

    channel = models.CharField(max_length=5, choices=Channel)
    status = models.CharField(max_length=10, choices=Status)
    attempts = models.PositiveSmallIntegerField(default=0)
    attempted_at = models.DateTimeField(null=True, blank=True)
    # Why the last attempt to email it failed.
    trouble = models.CharField(max_length=300, blank=True)
    emailed_at = models.DateTimeField(null=True, blank=True)
    printed_at = models.DateTimeField(null=True, blank=True)
    batch = models.ForeignKey(PrintBatch, models.PROTECT, null=True, blank=True, related_name="documents")
    undelivered_date = models.DateField("came back undelivered", null=True, blank=True)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        ordering = ("-id",)
        indexes = (
            models.Index(fields=("status", "channel")),
            models.Index(fields=("id",), condition=~models.Q(html=""), name="document_to_render"),
        )

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        """Its page, with where it went."""
        return reverse("accounts:document", args=[self.pk])

    @property
    def pdf_url(self) -> str:
        return reverse("accounts:document-pdf", args=[self.pk])

    @property
    def has_pdf(self) -> bool:
        return bool(self.file or self.html)

    @property
    def can_be_mailed(self) -> bool:
        return self.has_pdf and bool(self.address)

    @property
    def progress(self) -> str:
        """Where it has got to, in a few words."""
        if self.undelivered_date:
            return "Came back undelivered"
        if self.status == Status.WAITING:
            return "Waiting to be emailed" if self.channel == Channel.EMAIL else "Waiting to be printed"
        return "To be left at the door" if self.channel == Channel.DOOR else self.get_status_display()
