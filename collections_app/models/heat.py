from django.db import models

from core.figures import long_date
from core.models.audit import Stamped


class HeatMessage(Stamped):
    """What one alert, update or cancellation says about one county. The weather service keeps only a week of them."""

    identifier = models.CharField(max_length=200)
    # A SAME code. Blank is every county that the utility serves.
    county = models.CharField(max_length=6, blank=True)
    event = models.CharField(max_length=80)
    cancels = models.BooleanField(default=False)
    sent_at = models.DateTimeField()
    first_date = models.DateField()
    last_date = models.DateField(db_index=True)
    # The office, hazard and number that the messages about one event share: KOTX.HT.Y.0002.
    series = models.CharField(max_length=20, blank=True)
    # The identifiers of the messages that it follows.
    references = models.JSONField(default=list)
    source = models.CharField(max_length=200)

    class Meta:
        ordering = ("-sent_at", "-id")
        constraints = (
            models.UniqueConstraint(
                fields=("identifier", "county", "cancels", "first_date", "last_date"), name="heat_message_once"
            ),
        )

    def __str__(self) -> str:
        if self.first_date == self.last_date:
            return f"{self.event} for {long_date(self.first_date)}"
        return f"{self.event} from {long_date(self.first_date)} through {long_date(self.last_date)}"


class HeatCheck(Stamped):
    """Alerts were loaded on this day, or a member of staff looked."""

    date = models.DateField(db_index=True)
    source = models.CharField(max_length=200)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Heat alerts checked on {long_date(self.date)}: {self.source}"
