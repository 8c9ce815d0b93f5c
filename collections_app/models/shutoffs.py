from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.documents import Document
from accounts.models.orders import ServiceOrder
from collections_app.models.notices import Notice
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped


class Shutoff(Stamped):
    """A disconnection that the utility chose to make, with its evidence."""

    order = models.OneToOneField(ServiceOrder, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, related_name="shutoffs")
    date = models.DateField()
    # None for PrePay, and for a danger to life or property.
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="shutoffs")
    past_due = AmountField()
    evidence = models.ForeignKey(Document, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return f"Disconnection of {long_date(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("collections:evidence", args=[self.pk])


class HeatReconnection(Stamped, Audited):
    """A customer who was off asked for service on a day of a heat alert."""

    order = models.OneToOneField(ServiceOrder, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, related_name="heat_reconnections")
    date = models.DateField()

    def __str__(self) -> str:
        return f"Reconnection asked for in the heat of {long_date(self.date)}"
