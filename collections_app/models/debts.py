from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.services import Premises, Service
from billing.models.credits import Approval
from core.fields import AmountField
from core.figures import long_date
from core.models.audit import Audited, Stamped
from core.money import ZERO, dollars


class Cost(models.TextChoices):
    """The ledger codes of the costs of collection."""

    AGENCY_FEE = "collection-agency", "Collection agency's fee"
    INTEREST = "collection-interest", "Interest on the unpaid debt"
    LEGAL = "collection-legal", "Attorney fees and court costs"


class ReferralQuerySet(models.QuerySet["Referral"]):
    def open(self) -> "ReferralQuerySet":
        return self.filter(closed_date=None)

    def with_agency(self) -> "ReferralQuerySet":
        return self.open().exclude(referred_date=None)


class Referral(Stamped, Audited):
    """A debt on its way to a collection agency. It starts with the warning."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="referrals")
    warned_date = models.DateField("warned")
    warned_amount = AmountField("owed when warned")
    earliest_date = models.DateField("may be referred from")
    referred_date = models.DateField("referred", null=True, blank=True)
    agency = models.CharField(max_length=120, blank=True)
    amount = AmountField("debt referred", default=ZERO)
    fee = AmountField("agency's fee", default=ZERO)
    closed_date = models.DateField("closed", null=True, blank=True)
    outcome = models.CharField(max_length=200, blank=True)

    objects = ReferralQuerySet.as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(closed_date=None), name="one_referral"),
        )

    def __str__(self) -> str:
        return f"Collection agency warning of {long_date(self.warned_date)}"

    def get_absolute_url(self) -> str:
        return reverse("collections:debt", args=[self.account_id])

    @property
    def warning_key(self) -> str:
        return f"agency-warning:{self.pk}"


class WriteOff(Stamped):
    account = models.ForeignKey(Account, models.PROTECT, related_name="write_offs")
    amount = AmountField()
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Write-off of {dollars(self.amount)}"


class Lien(Stamped, Audited):
    """Secures a water service's unpaid charges on its land, whoever comes to own it."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="liens")
    # The service's own lot, and any made from it by a replat.
    lots = models.ManyToManyField(Premises, related_name="liens")
    date = models.DateField("recorded")
    recording_number = models.CharField("county's recording number", max_length=40)
    amount = AmountField("owed when recorded")
    foreclosure_date = models.DateField("referred for foreclosure", null=True, blank=True)
    counsel = models.CharField("referred to", max_length=120, blank=True)
    released_date = models.DateField("released", null=True, blank=True)

    class Meta:
        ordering = ("date", "id")
        constraints = (
            models.UniqueConstraint(fields=("service",), condition=models.Q(released_date=None), name="one_lien"),
        )

    def __str__(self) -> str:
        return f"Lien {self.recording_number}"

    def get_absolute_url(self) -> str:
        return reverse("collections:lien", args=[self.pk])

    def audit_account_id(self) -> int:
        return self.service.account_id
