from django.db import models

from accounts.models.customers import Account
from core.figures import long_date
from core.models.audit import Audited


class PrePayQuerySet(models.QuerySet["PrePay"]):
    def current(self) -> "PrePayQuerySet":
        return self.filter(end_date=None)


class PrePay(Audited):
    """An account's time on PrePay."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="prepay")
    start_date = models.DateField("joined")
    end_date = models.DateField("left", null=True, blank=True)
    # The first day of the month that is being charged.
    month = models.DateField()
    charged_date = models.DateField("charged up to", null=True, blank=True)

    objects = PrePayQuerySet.as_manager()

    class Meta:
        verbose_name = "PrePay enrollment"
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(end_date=None), name="on_prepay_once"),
        )

    def __str__(self) -> str:
        return f"PrePay from {long_date(self.start_date)}"
