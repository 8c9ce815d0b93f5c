from django.db import models

from core.figures import long_date
from core.models.audit import Audited


class Closure(Audited):
    """A weekday on which the office is closed, besides the legal holidays."""

    date = models.DateField(unique=True)
    reason = models.CharField(max_length=100)

    class Meta:
        verbose_name = "office closure"
        ordering = ("-date",)

    def __str__(self) -> str:
        return f"{long_date(self.date)}: {self.reason}"
