from datetime import date

from django.db import models

from accounts.models.services import Service
from core.fields import QUANTITY, OptionalAmountField
from core.figures import long_date
from core.models.audit import Audited


class Contract(Audited):
    """Negotiated terms. A contract's own prices are a schedule, on which its service is put."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="contracts")
    start_date = models.DateField("term begins")
    end_date = models.DateField("term ends", null=True, blank=True)
    approved_date = models.DateField("approved by the Board", null=True, blank=True)
    monthly_minimum = OptionalAmountField()
    contract_kw = models.DecimalField("contract demand, kW", null=True, blank=True, **QUANTITY)
    restricted_kw = models.DecimalField("restricted demand, kW", null=True, blank=True, **QUANTITY)
    restricted_date = models.DateField("restricted from", null=True, blank=True)
    totalized_with = models.ForeignKey(
        Service, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="billed as one load with"
    )
    collateral = OptionalAmountField()
    collateral_form = models.CharField("form of collateral", max_length=120, blank=True)
    reimbursement_date = models.DateField("cost-reimbursement agreement signed", null=True, blank=True)
    notes = models.TextField(blank=True)

    class Meta:
        ordering = ("start_date",)

    def __str__(self) -> str:
        return f"{self.service}, from {long_date(self.start_date)}"

    def has_ended(self, on: date) -> bool:
        return self.end_date is not None and self.end_date < on

    def audit_account_id(self) -> int:
        return self.service.account_id
