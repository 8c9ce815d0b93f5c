"""Brings every stored secret under the newest encryption key."""

from django.apps import apps
from django.conf import settings
from django.db import models, transaction

from config.keys import new_key, replace_keys
from core.encryption import EncryptedField, FingerprintField
from core.models.audit import audit
from core.refusals import Refusal
from office.serving import sole_use_of_data_folder

_CHUNK = 500


class NoNewKey(Refusal):
    pass


def rotate_key() -> int:
    """Returns how many rows were encrypted afresh. The older keys are kept, so it may be cut short and repeated."""
    if settings.ENCRYPTION_KEY_FILE:
        # A running server would know nothing of the new key.
        with sole_use_of_data_folder():
            settings.ENCRYPTION_KEYS = [new_key(), *settings.ENCRYPTION_KEYS]
            replace_keys(settings.ENCRYPTION_KEY_FILE, settings.ENCRYPTION_KEYS)
    elif len(settings.ENCRYPTION_KEYS) < 2:
        raise NoNewKey("Put a new key and a comma ahead of the old one in METERBOOK_ENCRYPTION_KEYS, and restart.")
    count = sum(_encrypt_afresh(model) for model in apps.get_models() if not model._meta.proxy)
    audit(f"Brought {count:,} records under a new encryption key")
    return count


def _encrypt_afresh(model: type[models.Model]) -> int:
    fields = [f for f in model._meta.local_concrete_fields if isinstance(f, EncryptedField | FingerprintField)]
    if not fields:
        return 0
    with_secrets = models.Q(*(~models.Q(**{field.name: ""}) for field in fields), _connector=models.Q.OR)
    ids = list(model._base_manager.filter(with_secrets).order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), _CHUNK):
        with transaction.atomic():
            for row in model._base_manager.select_for_update().filter(pk__in=ids[start : start + _CHUNK]):
                values = {field.name: field.pre_save(row, add=False) for field in fields}
                model._base_manager.filter(pk=row.pk).update(**values)
    return len(ids)
