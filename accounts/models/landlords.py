from django.db import models

from accounts.models.customers import Account, Address, Customer
from accounts.models.services import Premises
from core.models.audit import Audited, Stamped


class LandlordAgreement(Address, Stamped, Audited):
    """When a tenant leaves, service goes back in the owner's name, and is billed to this address."""

    premises = models.ForeignKey(Premises, models.PROTECT, related_name="landlord_agreements")
    owner = models.ForeignKey(Customer, models.PROTECT, related_name="landlord_agreements")
    # The account that takes the service. It is opened when first needed.
    account = models.ForeignKey(Account, models.PROTECT, null=True, blank=True, related_name="landlord_agreements")
    signed_date = models.DateField("signed")
    ended_date = models.DateField("ended", null=True, blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("premises",), condition=models.Q(ended_date=None), name="one_landlord_agreement"
            ),
        )

    def __str__(self) -> str:
        return f"{self.owner} for {self.premises}"

    def audit_account_id(self) -> int | None:
        return self.premises.audit_account_id()
