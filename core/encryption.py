"""Secrets at rest, such as identity and bank account numbers."""

import base64
import hmac
from functools import cache
from typing import Any

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django import forms
from django.conf import settings
from django.core.exceptions import FieldError
from django.db import models

from core.refusals import Refusal


class WrongKey(Refusal):
    pass


def _derived(key: str, purpose: str) -> bytes:
    return hmac.digest(key.encode(), purpose.encode(), "sha256")


@cache
def _cipher(*keys: str) -> MultiFernet:
    return MultiFernet([Fernet(base64.urlsafe_b64encode(_derived(key, "encryption"))) for key in keys])


def encrypt(text: str) -> str:
    return _cipher(*settings.ENCRYPTION_KEYS).encrypt(text.encode()).decode()


def decrypt(token: str) -> str:
    try:
        return _cipher(*settings.ENCRYPTION_KEYS).decrypt(token.encode()).decode()
    except InvalidToken:
        raise WrongKey(
            "A stored secret cannot be read with this installation's encryption key. "
            "Put back the key that it was saved under."
        ) from None


def fingerprints(text: str) -> list[str]:
    """What a `FingerprintField` may hold for this text, under each key with the newest first."""
    return [
        hmac.new(_derived(key, "fingerprint"), text.encode(), "sha256").hexdigest() for key in settings.ENCRYPTION_KEYS
    ]


class EncryptedField(models.TextField[str, str]):
    """Text that is encrypted in the database. Blank stays blank, and is all that a query can ask for."""

    def from_db_value(self, value: str | None, *_: Any) -> str | None:
        return value and decrypt(value)

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        if value is None or hasattr(value, "as_sql"):
            return value
        return str(value) and encrypt(str(value))

    def get_prep_value(self, value: Any) -> Any:
        if value:
            raise FieldError(f"{self.name} is encrypted, so no query can match it. Look for its fingerprint.")
        return value

    def formfield(self, *args: Any, **options: Any) -> forms.Field | None:
        return super().formfield(**{"widget": forms.TextInput({"autocomplete": "off"}), **options})


class FingerprintField(models.CharField[str, str]):
    """A keyed hash of the field named by `of`, set on saving: `filter(field__in=fingerprints(text))`."""

    def __init__(self, *args: Any, of: str, **options: Any) -> None:
        self.of = of
        super().__init__(*args, **{"max_length": 64, "blank": True, "editable": False, "db_index": True, **options})

    def deconstruct(self) -> Any:
        name, path, args, options = super().deconstruct()
        return name, path, args, {**options, "of": self.of}

    def pre_save(self, row: models.Model, add: bool) -> str:
        text = getattr(row, self.of)
        fingerprint = fingerprints(text)[0] if text else ""
        setattr(row, self.attname, fingerprint)
        return fingerprint
