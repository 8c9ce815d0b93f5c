from django.db import models

from core.figures import long_date


class DailyRun(models.Model):
    """The daily job's work on one business date."""

    day = models.DateField(unique=True)
    started_at = models.DateTimeField()
    # None until every step has run. The job takes up again from the first such day.
    finished_at = models.DateTimeField(null=True)
    # {step: how many things it did}
    counts = models.JSONField(default=dict)
    failure = models.TextField(blank=True)

    class Meta:
        ordering = ("-day",)

    def __str__(self) -> str:
        return long_date(self.day)

    @property
    def summary(self) -> str:
        return "; ".join(f"{step}: {many:,}" for step, many in self.counts.items() if many) or "Nothing to do"
