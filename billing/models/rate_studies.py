"""Rate studies: past usage, priced under today's rates and under drafts."""

from django.db import models
from django.urls import reverse

from accounts.models.services import Service
from core.fields import AmountField
from core.models.audit import Stamped
from core.periods import Period
from rates.models.schedules import Schedule


class RateStudy(Stamped):
    # [[today's version, its draft]], by id. A draft may be deleted, and its study stays.
    version_ids = models.JSONField()
    # The drafts' figures as they were studied.
    fingerprint = models.CharField(max_length=64, db_index=True)
    codes = models.TextField("schedules")
    # The periods that end in these twelve months are priced.
    start_date = models.DateField()
    end_date = models.DateField()
    service_count = models.PositiveIntegerField()
    outdated = models.BooleanField("a draft changed before it finished", default=False)

    class Meta:
        verbose_name_plural = "rate studies"
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Rate study {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("billing:rate-study", args=[self.pk])

    @property
    def year(self) -> Period:
        return Period(self.start_date, self.end_date)

    @property
    def draft_ids(self) -> list[int]:
        return [draft_id for _, draft_id in self.version_ids]


class StudiedService(models.Model):
    """One service's year. One that could not be priced has its reason, and counts in no total."""

    study = models.ForeignKey(RateStudy, models.CASCADE, related_name="results", db_index=False)
    service = models.ForeignKey(Service, models.CASCADE, related_name="+")
    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+", db_index=False)
    months = models.PositiveSmallIntegerField()
    old = AmountField()
    new = AmountField()
    change = AmountField()
    left_out = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("study", "service"), name="studied_once"),)

    def __str__(self) -> str:
        return f"{self.service} in {self.study}"
