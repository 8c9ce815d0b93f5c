from django.db import models

from core.fields import QUANTITY, AmountField
from core.models.audit import Audited
from core.money import Money, usd
from rates.models.schedules import Schedule


class VendorTotal(Audited):
    """What a vendor that takes the payments on a schedule says that it charged in a month."""

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+")
    # The month's first day.
    month = models.DateField()
    sessions = models.PositiveIntegerField()
    usage = models.DecimalField(**QUANTITY)
    charged = AmountField("charged by the vendor")
    by_tariff = AmountField("due by the tariff")
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = "charging vendor's total"
        ordering = ("-month", "schedule_id")
        constraints = (models.UniqueConstraint(fields=("schedule", "month"), name="one_vendor_total_a_month"),)

    def __str__(self) -> str:
        return f"{self.schedule.name}, {self.month:%B %Y}"

    @property
    def difference(self) -> Money:
        return usd(self.charged - self.by_tariff)

    @property
    def agrees(self) -> bool:
        """The vendor rounds each session to the cent, so each may be out by half a cent, as may our total."""
        return abs(self.difference.amount) * 200 <= self.sessions + 1
