"""Who is billed."""

from collections.abc import Iterable

from django.conf import settings
from django.db import models
from django.urls import reverse

from core.models.audit import Audited


class Customer(Audited):
    name = models.CharField(max_length=120)
    is_business = models.BooleanField("business", default=False)
    phone = models.CharField(max_length=30, blank=True)
    email = models.EmailField(blank=True)
    deceased_date = models.DateField("date of death", null=True, blank=True)
    tribal_exemption_date = models.DateField("tribal tax exemption on file since", null=True, blank=True)
    staff_member = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        help_text="Set when the customer works here, so that someone else approves their credits.",
    )

    def __str__(self) -> str:
        return self.name

    def audit_account_id(self) -> int | None:
        own = self.accounts.order_by("-id").values_list("id", flat=True).first()
        return own or self.joint_holdings.values_list("account_id", flat=True).last()


class Address(models.Model):
    street = models.CharField(max_length=120)
    city = models.CharField(max_length=60)
    state = models.CharField(max_length=2)
    zip = models.CharField("ZIP code", max_length=10)

    class Meta:
        abstract = True

    @property
    def address_lines(self) -> list[str]:
        return [self.street, f"{self.city}, {self.state} {self.zip}"]

    @property
    def address(self) -> str:
        return ", ".join(self.address_lines)


class AccountQuerySet(models.QuerySet["Account"]):
    def held_by(self, customers: Iterable["Customer | int"]) -> "AccountQuerySet":
        """Alone or jointly. It is a union because an OR across the join would read every account."""
        own = Account.objects.filter(customer__in=customers).order_by().values("pk")
        joint = JointHolder.objects.filter(customer__in=customers).order_by().values("account")
        return self.filter(pk__in=own.union(joint))


class Account(Address, Audited):
    """One bill for all its services, sent to its own address."""

    number = models.CharField("account number", max_length=30, unique=True)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="accounts")
    bill_by_email = models.BooleanField(default=False)
    opened_date = models.DateField("opened")
    closed_date = models.DateField("closed", null=True, blank=True)

    objects = AccountQuerySet.as_manager()

    class Meta:
        ordering = ("number",)

    def __str__(self) -> str:
        return f"{self.number} {self.customer.name}"

    def get_absolute_url(self) -> str:
        return reverse("office:account", args=[self.pk])

    def audit_account_id(self) -> int:
        return self.pk

    @property
    def holders(self) -> list[Customer]:
        """The primary holder, then those jointly liable. Prefetch `joint_holders__customer` for many."""
        return [self.customer, *(joint.customer for joint in self.joint_holders.all())]


class JointHolder(Audited):
    account = models.ForeignKey(Account, models.PROTECT, related_name="joint_holders")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="joint_holdings")

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("account", "customer"), name="joint_holder_once"),)

    def __str__(self) -> str:
        return self.customer.name
