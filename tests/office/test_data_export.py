import csv
import io
import json
from datetime import datetime
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models.identity import Identity
from core.models.audit import AuditEntry
from office import data_export
from tests import make

SSN = "536904399"


def rows(files, name):
    return list(csv.DictReader(io.StringIO(files[name].decode("utf-8-sig"), newline="")))


def test_everything_but_the_secrets_goes_to_a_zip_or_a_folder(pend_oreille, staff, tmp_path):
    service = make.service("11", make.account("0042", "=Muñoz, Pat"), traits={"zone": "2"})
    make.charge(service.account, "2026-06-01", "12.30")
    identity = Identity.objects.create(customer=service.account.customer, kind="ssn", number=SSN, ending=SSN[-4:])
    clerk = staff("clerk")
    device = TOTPDevice.objects.create(user=clerk)
    default_storage.save("2026/06/letter.pdf", ContentFile(b"%PDF"))

    call_command("export_data", tmp_path / "all.zip")
    call_command("export_data", tmp_path / "all", "--no-documents")

    with ZipFile(tmp_path / "all.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert files["documents/2026/06/letter.pdf"] == b"%PDF"
    assert rows(files, "tables/accounts_account.csv")[0]["number"] == "0042"
    assert rows(files, "tables/accounts_customer.csv")[0]["name"] == "'=Muñoz, Pat"
    assert json.loads(rows(files, "tables/accounts_service.csv")[0]["traits"]) == {"zone": "2"}
    (entry,) = rows(files, "tables/billing_ledgerentry.csv")
    assert entry["amount"] == "12.30"
    assert datetime.fromisoformat(entry["created_at"]).tzinfo
    assert all(
        len(rows(files, f"tables/{each['table']}.csv")) == int(each["rows"]) for each in rows(files, "tables.csv")
    )
    about = {(each["table"], each["column"]): each["values"] for each in rows(files, "columns.csv")}
    assert about["accounts_service", "account_id"] == "id in accounts_account"
    assert about["accounts_identity", "number"] == "Secret, so left out"

    everything = b"".join(files.values()).decode()
    assert not [
        secret for secret in (SSN, identity.fingerprint, "gAAAA", clerk.password, device.key) if secret in everything
    ]
    assert (tmp_path / "all/tables/accounts_account.csv").read_bytes() == files["tables/accounts_account.csv"]
    assert not (tmp_path / "all/documents").exists()
    assert not any((tmp_path / name).stat().st_mode & 0o077 for name in ("all", "all.zip"))
    assert AuditEntry.objects.filter(action__startswith="Exported all data", actor="export_data command").count() == 2


def test_an_export_replaces_nothing_and_one_that_fails_leaves_nothing(db, tmp_path, monkeypatch):
    def full_disk():
        raise OSError(28, "No space left on device")

    with pytest.raises(CommandError, match="exists already"):
        call_command("export_data", tmp_path)
    monkeypatch.setattr(data_export, "one_moment", full_disk)
    with pytest.raises(CommandError, match="No space left"):
        call_command("export_data", tmp_path / "all.zip")
    assert not list(tmp_path.iterdir())
