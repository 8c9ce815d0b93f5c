"""A schedule's dated versions, and their tables of charges."""

from dataclasses import fields
from decimal import Decimal
from typing import Any, TypeVar

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from core.fields import QUANTITY, UNIT_PRICE
from core.figures import long_date
from core.models.audit import Audited
from core.refusals import Refusal
from rates.models.schedules import Schedule
from rates.pricing.rows import Basis, Row

Model = TypeVar("Model", bound=models.Model)
_NOT_NEGATIVE = [MinValueValidator(0)]


class AlreadyPublished(Refusal):
    def __init__(self) -> None:
        super().__init__("A published version never changes. Copy it as a new version.")


class DraftsOnly(models.QuerySet[Model]):
    """Refuses bulk changes to what is published, as `save` and `delete` refuse single ones."""

    def update(self, **values: Any) -> int:
        self.insist_on_drafts()
        return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        self.insist_on_drafts()
        return super().delete()

    def insist_on_drafts(self) -> None:
        published_at = "published_at" if self.model is ScheduleVersion else "version__published_at"
        if self.filter(**{f"{published_at}__isnull": False}).exists():
            raise AlreadyPublished


class ScheduleVersion(Audited):
    """In force from `start_date` until the next published version starts, or through `last_date`."""

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="versions")
    start_date = models.DateField("first day")
    last_date = models.DateField("last day", null=True, blank=True, help_text="Empty: until the next version.")
    citation = models.CharField("policy section", max_length=200, help_text="Printed beside each line of a bill.")

    splits_by_days = models.BooleanField(
        "split a bill by days when rates change",
        default=True,
        help_text="Otherwise the version in force on the last day of service prices the whole bill.",
    )
    proration_days = models.PositiveSmallIntegerField(
        "days in a prorated month",
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text="A shorter opening or closing bill takes its share of the monthly charges. Empty: never prorated.",
    )
    ratchet_percent = models.DecimalField(
        "ratchet (%)",
        null=True,
        blank=True,
        validators=[*_NOT_NEGATIVE, MaxValueValidator(100)],
        help_text="Billing demand is at least this much of the highest earlier demand.",
        **QUANTITY,
    )
    ratchet_months = models.PositiveSmallIntegerField("months that the ratchet looks back", default=0)
    ratchet_lapse_kw = models.DecimalField(
        "ratchet lapses under (kW)", null=True, blank=True, validators=_NOT_NEGATIVE, **QUANTITY
    )
    power_factor_kva = models.DecimalField(
        "power factor applies from (kVA)", null=True, blank=True, validators=_NOT_NEGATIVE, **QUANTITY
    )
    contract_from_kw = models.DecimalField(
        "priced only by contract from (forecast kW)", null=True, blank=True, validators=_NOT_NEGATIVE, **QUANTITY
    )

    published_at = models.DateTimeField(null=True, blank=True, editable=False)
    published_by = models.CharField(max_length=200, blank=True, editable=False)
    resolution = models.CharField(max_length=200, blank=True, editable=False)

    objects = DraftsOnly["ScheduleVersion"].as_manager()

    class Meta:
        verbose_name = "rate version"
        ordering = ("schedule_id", "start_date")
        constraints = (
            models.UniqueConstraint(
                fields=("schedule", "start_date"),
                condition=models.Q(published_at__isnull=False),
                name="one_published_version_a_day",
            ),
        )

    def __str__(self) -> str:
        return f"{self.schedule} from {long_date(self.start_date)}"

    def save(self, **options: Any) -> None:
        ScheduleVersion.objects.filter(pk=self.pk).insist_on_drafts()
        super().save(**options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        ScheduleVersion.objects.filter(pk=self.pk).insist_on_drafts()
        return super().delete(*args, **options)

    def get_absolute_url(self) -> str:
        return reverse("admin:rates_scheduleversion_change", args=[self.pk])

    @property
    def is_published(self) -> bool:
        return self.published_at is not None

    def rows(self) -> list[Row]:
        return [charge.as_row(self.citation) for charge in self.charges.all()]


# The fields of a version, besides its dates and charges, that pricing reads.
TERMS = (
    *("splits_by_days", "proration_days", "ratchet_percent", "ratchet_months", "ratchet_lapse_kw"),
    *("power_factor_kva", "contract_from_kw"),
)


class ChargeRow(Audited):
    """A stored `Row`."""

    version = models.ForeignKey(ScheduleVersion, models.CASCADE, related_name="charges")
    name = models.CharField("name on the bill", max_length=100)
    basis = models.CharField("charged on", max_length=20, choices=Basis)
    over = models.DecimalField(default=0, validators=_NOT_NEGATIVE, **QUANTITY)
    up_to = models.DecimalField(null=True, blank=True, **QUANTITY)
    price = models.DecimalField(null=True, blank=True, **UNIT_PRICE)
    per = models.PositiveSmallIntegerField(default=1, choices=[(units, f"{units:,}") for units in (1, 100, 1000)])
    meter_sizes = models.CharField(max_length=200, blank=True)
    traits = models.CharField("only where", max_length=300, blank=True)
    months = models.CharField(max_length=40, blank=True)
    citation = models.CharField("own policy section", max_length=200, blank=True)

    objects = DraftsOnly["ChargeRow"].as_manager()

    class Meta:
        verbose_name = "charge"
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{self.name} in {self.version}"

    def save(self, **options: Any) -> None:
        self._insist_on_draft()
        super().save(**options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        self._insist_on_draft()
        return super().delete(*args, **options)

    @classmethod
    def of(cls, version: ScheduleVersion, row: Row) -> "ChargeRow":
        values = {field.name: getattr(row, field.name) for field in fields(Row)}
        return cls(version=version, **{**values, "citation": "" if row.citation == version.citation else row.citation})

    def as_row(self, citation: str = "") -> Row:
        return Row(
            name=self.name,
            basis=Basis(self.basis),
            price=trimmed(self.price),
            per=self.per,
            over=trimmed(self.over) or Decimal(0),
            up_to=trimmed(self.up_to),
            meter_sizes=self.meter_sizes,
            traits=self.traits,
            months=self.months,
            citation=self.citation or citation,
        )

    def _insist_on_draft(self) -> None:
        ScheduleVersion.objects.filter(
            models.Q(pk=self.version_id) | models.Q(charges__in=[self.pk])
        ).insist_on_drafts()


def trimmed(value: Decimal | int | None) -> Decimal | None:
    """Without the zeros that a database column pads it with."""
    return None if value is None else Decimal(value).normalize() + 0
