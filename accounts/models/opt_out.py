from django.db import models

from accounts.models.orders import ServiceOrder
from accounts.models.services import Service
from core.models.audit import Audited, Stamped


class OptOut(Stamped, Audited):
    """A signed request for a meter that is read by hand. It takes effect when its order is completed."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="opt_outs")
    signed_by = models.CharField("signed by the owner", max_length=200)
    signed_date = models.DateField("signed")
    order = models.OneToOneField(ServiceOrder, models.PROTECT, related_name="opt_out")

    class Meta:
        verbose_name = "meter opt-out"

    def __str__(self) -> str:
        return str(self.service)

    def audit_account_id(self) -> int:
        return self.service.account_id
