"""The record of each file that came in."""

import uuid

from django.db import models
from django.urls import reverse

from core.models.audit import Stamped


def _stored_name(record: "FileImport", name: str) -> str:
    return f"imports/{uuid.uuid4().hex}"


class ImportState(models.TextChoices):
    MATCHING = "matching", "Columns to be matched"
    CHECKING = "checking", "Being checked"
    CHECKED = "checked", "Checked, not imported"
    IMPORTING = "importing", "Being imported"
    IMPORTED = "imported"
    ANSWERED = "answered"
    REFUSED = "refused"


class FileImport(Stamped):
    kind = models.CharField(max_length=30)
    name = models.CharField("file", max_length=255)
    file = models.FileField(upload_to=_stored_name)
    state = models.CharField(max_length=10, choices=ImportState, default=ImportState.MATCHING)
    # A digest of the headings, by which the same choices are found for the next such file.
    layout = models.CharField(max_length=64, blank=True)
    # {column: heading}
    choices = models.JSONField(default=dict, blank=True)
    skip_bad = models.BooleanField(default=False)
    # Who gave the last order, to check or to import, and when it was carried out.
    ordered_by = models.CharField(max_length=200, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    added = models.PositiveIntegerField(default=0)
    skipped = models.PositiveIntegerField("already imported", default=0)
    rejected = models.PositiveIntegerField(default=0)
    warned = models.PositiveIntegerField(default=0)
    # Why the file as a whole was refused.
    refusal = models.TextField(blank=True)
    # {"totals": [[label, figure]], "notes", "problems", "warnings", "headings", "sample"}, each cut to a page's worth.
    findings = models.JSONField(default=dict, blank=True)
    rejected_rows = models.FileField(upload_to=_stored_name, blank=True)
    answers = models.FileField(upload_to=_stored_name, blank=True)

    class Meta:
        verbose_name = "import"
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.name} ({self.kind})"

    def get_absolute_url(self) -> str:
        return reverse("core:import", args=[self.pk])

    @property
    def is_working(self) -> bool:
        return self.state in (ImportState.CHECKING, ImportState.IMPORTING)

    @property
    def counts(self) -> str:
        return f"{self.added:,} new, {self.skipped:,} skipped as already imported, {self.rejected:,} bad"
