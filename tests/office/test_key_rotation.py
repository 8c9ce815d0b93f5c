import pytest
from django.apps import apps

from accounts.models.identity import Identity
from core.encryption import EncryptedField, FingerprintField, WrongKey, fingerprints
from core.models.audit import Audited
from office.key_rotation import NoNewKey, rotate_key
from office.serving import CannotServe, sole_use_of_data_folder
from tests import make

SSN = "536904399"


@pytest.fixture(autouse=True)
def identity(db, settings, tmp_path):
    settings.ENCRYPTION_KEYS, settings.ENCRYPTION_KEY_FILE = ["old"], tmp_path / "encryption"
    return Identity.objects.create(customer=make.account().customer, kind="ssn", number=SSN)


def test_afterwards_only_the_new_key_reads_and_finds_a_secret(settings):
    assert rotate_key() == 1
    new, old = settings.ENCRYPTION_KEY_FILE.read_text().split(",")

    settings.ENCRYPTION_KEYS = [new]
    assert Identity.objects.get(fingerprint__in=fingerprints(SSN)).number == SSN
    settings.ENCRYPTION_KEYS = [old]
    with pytest.raises(WrongKey):
        Identity.objects.values_list("number").get()


def test_a_running_server_is_not_left_with_a_stale_key(settings):
    with sole_use_of_data_folder(), pytest.raises(CannotServe):
        rotate_key()
    assert settings.ENCRYPTION_KEYS == ["old"]


def test_keys_in_the_environment_must_include_the_new_one(settings):
    settings.ENCRYPTION_KEY_FILE = None
    with pytest.raises(NoNewKey):
        rotate_key()
    settings.ENCRYPTION_KEYS = ["new", "old"]
    rotate_key()
    settings.ENCRYPTION_KEYS = ["new"]
    assert Identity.objects.get().number == SSN


def test_the_audit_trail_copies_no_encrypted_field():
    assert not [
        field
        for model in apps.get_models()
        for field in model._meta.fields
        if issubclass(model, Audited)
        and isinstance(field, EncryptedField | FingerprintField)
        and field.name not in model.secret_fields
    ]
