"""Where service is given, and on what terms."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account, Address, Customer
from core.fields import QUANTITY, UNIT_PRICE
from core.figures import long_date
from core.models.audit import Audited
from rates.models.schedules import Commodity, Schedule
from rates.models.utility import WaterSystem

if TYPE_CHECKING:
    from accounts.models.meters import Installation

# The attributes that pricing reads, named alike on a service, in files and in `Quantities`.
PRICED_ATTRIBUTES = (
    "meter_size",
    "kva",
    "fixtures",
    "lots",
    "amps_120",
    "amps_240",
    "watts",
    "horsepower",
    "forecast_kw",
    "contract_rate",
    "square_feet",
)
_OPTIONAL: dict[str, Any] = {"null": True, "blank": True, **QUANTITY}


class Premises(Address, Audited):
    owner = models.ForeignKey(Customer, models.PROTECT, null=True, blank=True, related_name="properties")
    parcel = models.CharField("parcel number", max_length=40, blank=True)
    in_city = models.BooleanField("inside city limits", default=False)
    water_system = models.ForeignKey(WaterSystem, models.PROTECT, null=True, blank=True)
    has_tenant = models.BooleanField("a tenant lives here", default=False)

    class Meta:
        verbose_name_plural = "premises"

    def __str__(self) -> str:
        return f"{self.street}, {self.city}"

    def audit_account_id(self) -> int | None:
        return self.services.order_by("-id").values_list("account_id", flat=True).first()


class Service(Audited):
    account = models.ForeignKey(Account, models.PROTECT, related_name="services")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="services")
    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="services")
    start_date = models.DateField("moved in")
    end_date = models.DateField("moved out", null=True, blank=True)
    converted_date = models.DateField("billed by the former system through", null=True, blank=True)

    meter_size = models.CharField(max_length=12, blank=True)
    kva = models.DecimalField("transformer kVA", **_OPTIONAL)
    fixtures = models.DecimalField(default=Decimal(1), **QUANTITY)
    lots = models.DecimalField(default=Decimal(1), **QUANTITY)
    amps_120 = models.DecimalField("nameplate amps at 120 V", **_OPTIONAL)
    amps_240 = models.DecimalField("nameplate amps at 240 V", **_OPTIONAL)
    watts = models.DecimalField("nameplate watts", **_OPTIONAL)
    horsepower = models.DecimalField(**_OPTIONAL)
    forecast_kw = models.DecimalField("forecast kW", **_OPTIONAL)
    contract_rate = models.DecimalField("negotiated price", null=True, blank=True, **UNIT_PRICE)
    square_feet = models.DecimalField(**_OPTIONAL)
    # Anything else that its tariff varies by: {name: value}.
    traits = models.JSONField(default=dict, blank=True)

    opted_out = models.BooleanField("opted out of an advanced meter", default=False)
    electric_heat = models.BooleanField("heats the home", default=False)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{self.schedule.name} at {self.premises.street}"

    def get_absolute_url(self) -> str:
        return reverse("accounts:service", args=[self.pk])

    @property
    def installation(self) -> "Installation | None":
        """The meter that is on it now. Prefetch `installations` for many."""
        return next((each for each in self.installations.all() if each.removed_date is None), None)

    @property
    def fund(self) -> str:
        """Whose books its revenue is kept in: its water system's, or else its commodity's."""
        commodity = self.schedule.commodity
        if commodity == Commodity.WATER and (system := self.premises.water_system or self.schedule.water_system):
            return system.code
        return Commodity.ELECTRIC.value if commodity == Commodity.LIGHTING else commodity

    def priced_attributes(self) -> dict[str, Any]:
        attributes = {name: getattr(self, name) for name in PRICED_ATTRIBUTES}
        return {**attributes, "traits": tuple(sorted(self.traits.items()))}


class Disconnection(Audited):
    """A time for which a service was off."""

    class Cause(models.TextChoices):
        NONPAYMENT = "nonpayment"
        REQUEST = "request", "Customer's request"
        COURTESY = "courtesy", "Courtesy shut-off"
        HAZARD = "hazard", "Hazard or damage"
        OTHER = "other", "Other cause"

    service = models.ForeignKey(Service, models.PROTECT, related_name="disconnections")
    cause = models.CharField(max_length=12, choices=Cause)
    off_date = models.DateField("turned off")
    on_date = models.DateField("turned on", null=True, blank=True)

    class Meta:
        ordering = ("off_date", "id")
        constraints = (
            models.UniqueConstraint(fields=("service",), condition=models.Q(on_date=None), name="off_only_once"),
        )

    def __str__(self) -> str:
        return f"{self.service}, off from {long_date(self.off_date)}"

    def audit_account_id(self) -> int:
        return self.service.account_id
