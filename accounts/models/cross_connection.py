"""Keeping what is on a customer's side of the meter out of the mains."""

from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from accounts.models.services import Premises, Service
from core.figures import long_date
from core.models.audit import Audited, Stamped


class Survey(Stamped, Audited):
    """What is connected at an address, as the customer answered or as an inspector found."""

    # Names the form, so that an inspection is charged once.
    key = models.CharField(max_length=80, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="surveys")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="surveys")
    date = models.DateField()
    cross_connection = models.CharField(
        "unprotected cross connection",
        max_length=200,
        blank=True,
        help_text="Such as a well, sprinklers, a pool or a boiler. Leave it blank if there is none.",
    )
    high_hazard = models.CharField(
        "high-hazard use",
        max_length=200,
        blank=True,
        help_text="The kind of premises, if it is in Table 9 of WAC 246-290-490.",
    )
    notes = models.TextField(blank=True)
    # Only an inspection has these.
    inspector = models.CharField(max_length=80, blank=True)
    minutes = models.PositiveSmallIntegerField("minutes spent", null=True, blank=True)

    secret_fields = ("key",)

    class Meta:
        ordering = ("-date", "-id")

    def __str__(self) -> str:
        return f"{'Inspection' if self.is_inspection else 'Survey'} of {long_date(self.date)}"

    @property
    def is_inspection(self) -> bool:
        return self.minutes is not None


class HighHazard(Audited):
    """Premises that are inspected every few years, whoever is there."""

    premises = models.OneToOneField(Premises, models.PROTECT, related_name="high_hazard")
    use = models.CharField(max_length=200)
    inspection_due_date = models.DateField("inspection due")

    def __str__(self) -> str:
        return f"{self.use} at {self.premises}"

    def audit_account_id(self) -> int | None:
        return self.premises.audit_account_id()

    @property
    def work_key(self) -> str:
        return f"inspection:{self.premises_id}:{self.inspection_due_date}"


class AssemblyKind(models.TextChoices):
    REDUCED_PRESSURE = "rpba", "Reduced pressure backflow assembly"
    DOUBLE_CHECK = "dcva", "Double check valve assembly"
    REDUCED_PRESSURE_DETECTOR = "rpda", "Reduced pressure detector assembly"
    DOUBLE_CHECK_DETECTOR = "dcda", "Double check detector assembly"
    VACUUM_BREAKER = "pvba", "Pressure vacuum breaker assembly"
    SPILL_RESISTANT = "svba", "Spill-resistant vacuum breaker assembly"


class Assembly(Stamped, Audited):
    """A backflow prevention assembly. It stays with the premises."""

    premises = models.ForeignKey(Premises, models.PROTECT, related_name="assemblies")
    kind = models.CharField(max_length=4, choices=AssemblyKind)
    serial = models.CharField("serial number", max_length=40)
    location = models.CharField("where it is, and what it protects against", max_length=200, blank=True)
    installed_date = models.DateField("installed")
    test_due_date = models.DateField("next test", db_index=True)
    removed_date = models.DateField("removed", null=True, blank=True)
    removal_reason = models.CharField("why it was removed", max_length=200, blank=True)

    class Meta:
        verbose_name = "backflow assembly"
        verbose_name_plural = "backflow assemblies"
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=("premises", "serial"), condition=models.Q(removed_date=None), name="assembly_entered_once"
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.serial}"

    def get_absolute_url(self) -> str:
        return reverse("accounts:assembly", args=[self.pk])

    def audit_account_id(self) -> int | None:
        return self.premises.audit_account_id()


class Tester(Audited):
    name = models.CharField(max_length=80)
    company = models.CharField(max_length=80, blank=True)
    phone = models.CharField(max_length=30, blank=True)
    certificate = models.CharField("certificate number", max_length=40, unique=True)
    certified_date = models.DateField("certified through")
    approved = models.BooleanField("on our list of approved testers", default=True)

    class Meta:
        verbose_name = "backflow tester"
        ordering = ("name",)

    def __str__(self) -> str:
        return f"{self.name}, {self.company}" if self.company else self.name


class AssemblyTest(Stamped, Audited):
    assembly = models.ForeignKey(Assembly, models.PROTECT, related_name="tests")
    tester = models.ForeignKey(Tester, models.PROTECT, related_name="+")
    date = models.DateField("tested")
    passed = models.BooleanField()
    notes = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = "backflow test report"
        ordering = ("-date", "-id")
        constraints = (models.UniqueConstraint(fields=("assembly", "date", "passed"), name="test_reported_once"),)

    def __str__(self) -> str:
        return f"{self.assembly} {'passed' if self.passed else 'failed'} on {long_date(self.date)}"

    def audit_account_id(self) -> int | None:
        return self.assembly.audit_account_id()


class RequirementQuerySet(models.QuerySet["Requirement"]):
    def open(self) -> "RequirementQuerySet":
        return self.filter(closed_date=None)


class Requirement(Stamped, Audited):
    """Something that a customer was asked in writing to do by a day."""

    class Kind(models.TextChoices):
        SURVEY = "survey", "Return the cross-connection survey"
        ASSEMBLY = "assembly", "Install a backflow assembly"
        TEST = "test", "Send us a backflow test report"
        VALVES = "valves", "Install check and relief valves"

    class Stage(models.TextChoices):
        ASKED = "asked"
        ASKED_AGAIN = "again", "Second survey sent"
        VISIT = "visit", "Site visit arranged"
        OVERDUE = "overdue"
        NOTICE = "notice", "Notice of disconnection given"

    service = models.ForeignKey(Service, models.PROTECT, related_name="requirements")
    kind = models.CharField(max_length=10, choices=Kind)
    # The one to test, or the kind to install.
    assembly = models.ForeignKey(Assembly, models.PROTECT, null=True, blank=True, related_name="requirements")
    assembly_kind = models.CharField(max_length=4, choices=AssemblyKind, blank=True)
    # As the customer reads it.
    detail = models.TextField(blank=True)
    date = models.DateField("asked")
    due_date = models.DateField("due")
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.ASKED)
    closed_date = models.DateField("closed", null=True, blank=True, db_index=True)
    outcome = models.CharField(max_length=200, blank=True)

    objects = RequirementQuerySet.as_manager()

    class Meta:
        ordering = ("due_date", "id")
        constraints = (
            models.UniqueConstraint(
                fields=("service", "kind"), condition=models.Q(closed_date=None, assembly=None), name="asked_once"
            ),
            models.UniqueConstraint(fields=("assembly",), condition=models.Q(closed_date=None), name="test_asked_once"),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} by {long_date(self.due_date)}"

    def get_absolute_url(self) -> str:
        return reverse("accounts:requirement", args=[self.pk])

    def audit_account_id(self) -> int:
        return self.service.account_id

    @property
    def key(self) -> str:
        """How the keys of its letters, work items, orders and notices begin."""
        return f"requirement:{self.pk}:"

    @property
    def task(self) -> str:
        """What is asked, as a sentence to the customer."""
        if self.kind == self.Kind.ASSEMBLY:
            return f"Have an approved {self.get_assembly_kind_display().lower()} installed, and tell us when it is in."
        if self.assembly:
            which = f"{self.assembly.get_kind_display().lower()} {self.assembly.serial}"
            return f"Send us an approved tester's report that your {which} has passed its test."
        if self.kind == self.Kind.VALVES:
            return "Have the valves that we ordered installed, and tell us when they are in."
        return "Return the cross-connection survey, or let us inspect the premises."
