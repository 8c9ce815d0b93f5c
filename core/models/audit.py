"""The audit trail, and the two ways that a model joins it."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.db import models, transaction
from django.utils import timezone

from core.actor import current_actor
from core.fields import AmountField
from core.money import dollars


class AuditEntry(models.Model):
    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.CharField(max_length=200, default=current_actor)
    action = models.TextField()
    # A plain number, because accounts are a layer above this one.
    account_id = models.BigIntegerField(null=True, blank=True, db_index=True)
    # {what: [before, after]}
    changes = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name_plural = "audit entries"
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.actor}: {self.action}"


def audit(action: str, *, account_id: int | None = None) -> None:
    """Record work that no single `save` describes: a bulk change, a reveal, a download."""
    AuditEntry.objects.create(action=action, account_id=account_id)


class Stamped(models.Model):
    """A row that says who made it and when. It suits rows that are made in bulk or never change."""

    created_at = models.DateTimeField(default=timezone.now, editable=False)
    created_by = models.CharField(max_length=200, default=current_actor, editable=False)

    class Meta:
        abstract = True


class Audited(models.Model):
    """A row whose every `save` and `delete` is recorded with the values that changed."""

    # Fields whose change is recorded without their values.
    secret_fields: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        with transaction.atomic(savepoint=False):
            before = None if self._state.adding else type(self)._base_manager.filter(pk=self.pk).first()
            super().save(**options)
            changes = self._changes(before, options.get("update_fields"))
            if changes or before is None:
                self._record("Changed" if before else "Added", changes)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic(savepoint=False):
            self._record("Removed", {name: [new, ""] for name, (_, new) in self._changes(None, None).items()})
            return super().delete(*args, **options)

    def audit_account_id(self) -> int | None:
        """The account on whose history this row's changes show."""
        return getattr(self, "account_id", None)

    def _record(self, verb: str, changes: dict[str, list[str]]) -> None:
        action = f"{verb} {self._meta.verbose_name}: {self}"
        AuditEntry.objects.create(action=action, account_id=self.audit_account_id(), changes=changes)

    def _changes(self, before: "Audited | None", saved: Iterable[str] | None) -> dict[str, list[str]]:
        changes = {}
        for field in self._meta.concrete_fields:
            if field.primary_key or field.name in ("currency", "created_at", "created_by"):
                continue
            if saved is not None and not {field.name, field.attname} & set(saved):
                continue
            pair = [getattr(row, field.attname) if row else None for row in (before, self)]
            shown = [_shown(field, value) for value in pair]
            if pair[0] == pair[1] or shown[0] == shown[1]:
                continue
            if field.name in self.secret_fields:
                shown = [text and "(hidden)" for text in shown]
            elif field.is_relation and before:
                shown = [
                    pk and f"{getattr(row, field.name)} (#{pk})" for pk, row in zip(shown, (before, self), strict=True)
                ]
            elif field.is_relation:
                shown = [pk and f"#{pk}" for pk in shown]
            changes[str(field.verbose_name)] = shown
        return changes


def _shown(field: "models.Field[Any, Any]", value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return dollars(value) if isinstance(field, AmountField) else str(value)
