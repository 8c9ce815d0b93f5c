import pytest
from django.core.exceptions import FieldError
from django.db import connection, models
from django.test.utils import isolate_apps

from core.encryption import EncryptedField, FingerprintField, WrongKey, fingerprints


@pytest.fixture
def secrets(transactional_db, settings):
    settings.ENCRYPTION_KEYS = ["first key"]
    with isolate_apps("core"):

        class Secret(models.Model):  # noqa: DJ008
            number = EncryptedField(blank=True)
            fingerprint = FingerprintField(of="number")

            class Meta:
                app_label = "core"

    with connection.schema_editor() as editor:
        editor.create_model(Secret)
    yield Secret.objects
    with connection.schema_editor() as editor:
        editor.delete_model(Secret)


def stored():
    with connection.cursor() as cursor:
        cursor.execute("SELECT number, fingerprint FROM core_secret")
        return str(cursor.fetchall())


def test_the_database_never_holds_the_text(secrets):
    row = secrets.create(number="123456789")
    secrets.bulk_create([secrets.model(number="234567891"), secrets.model(number="0")])
    secrets.filter(pk=row.pk).update(number="345678912")
    last = secrets.latest("pk")
    last.number = "456789123"
    secrets.bulk_update([last], ["number"])

    numbers = list(secrets.order_by("pk").values_list("number", flat=True))
    assert numbers == ["345678912", "234567891", "456789123"]
    assert not any(number in stored() for number in numbers)


def test_a_wrong_key_is_refused(secrets, settings):
    secrets.create(number="123456789")
    settings.ENCRYPTION_KEYS = ["another key"]
    with pytest.raises(WrongKey):
        secrets.get()


def test_a_fingerprint_finds_the_row_under_an_older_key(secrets, settings):
    row = secrets.create(number="123456789")
    secrets.create(number="234567891")
    settings.ENCRYPTION_KEYS = ["second key", "first key"]
    assert secrets.get(fingerprint__in=fingerprints("123456789")) == row


def test_a_query_may_ask_only_for_blanks(secrets):
    secrets.create(number="123456789")
    blank = secrets.create(number="")
    assert secrets.get(number="") == blank
    with pytest.raises(FieldError):
        secrets.filter(number="123456789").exists()
