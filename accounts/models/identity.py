from django.db import models

from accounts.models.customers import Customer
from core.encryption import EncryptedField, FingerprintField
from core.models.audit import Audited, Stamped


class IdentityManager(models.Manager["Identity"]):
    def get_queryset(self) -> models.QuerySet["Identity"]:
        """The number is decrypted only when it is asked for."""
        return super().get_queryset().defer("number")


class Identity(Stamped, Audited):
    """How a customer proved who they are."""

    class Kind(models.TextChoices):
        SSN = "ssn", "Social Security number"
        LICENSE = "license", "Driver's license or state ID"
        PASSPORT = "passport"
        EIN = "ein", "Employer identification number"
        OTHER = "other", "Other government ID"

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="identities")
    kind = models.CharField(max_length=10, choices=Kind)
    number = EncryptedField()
    fingerprint = FingerprintField(of="number")
    ending = models.CharField(max_length=4)

    objects = IdentityManager()
    secret_fields = ("number", "fingerprint", "ending")

    class Meta:
        verbose_name = "proof of identity"
        verbose_name_plural = "proofs of identity"
        constraints = (models.UniqueConstraint(fields=("customer", "kind"), name="one_identity_of_a_kind"),)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.customer}"

    def audit_account_id(self) -> int | None:
        return self.customer.audit_account_id() or self.customer.joint_holdings.values_list("account", flat=True).last()

    @property
    def masked(self) -> str:
        return f"•••-••-{self.ending}" if self.kind == self.Kind.SSN else f"••••{self.ending}"
