import io
import json
import subprocess
import sys
import threading
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.conf import settings as current
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from accounts.models.identity import Identity
from billing.models.ledger import LedgerEntry
from core.models.audit import AuditEntry
from office.backups import making
from office.backups.making import CannotBackUp, back_up
from office.backups.restoring import CannotRestore, restore
from tests import make

SSN = "536904399"
LETTER = "letters/2026/Muñoz.pdf"


@pytest.fixture
def office(transactional_db, pend_oreille, staff):
    staff("manager")
    account = make.account(name='Muñoz \\N "&"\tSons')
    make.read(make.service(on=account), "2026-06-29", 1150)
    make.bill_month("2026-06-30")
    make.payment(account, "2026-07-01", "0.10")
    Identity.objects.create(customer=account.customer, kind="ssn", number=SSN)
    default_storage.save(LETTER, ContentFile(b"%PDF letter"))
    return account


def every_row():
    tables = [table for table in apps.get_models(include_auto_created=True) if table._meta.managed]
    rows = {table._meta.label: list(table._base_manager.order_by("pk").values()) for table in tables}
    rows["core.AuditEntry"] = [row for row in rows["core.AuditEntry"] if "the backup" not in row["action"]]
    return rows


def lose_everything():
    call_command("flush", interactive=False)
    default_storage.delete(LETTER)


def test_a_restored_copy_is_the_same_and_carries_on(office, tmp_path):
    before, path = every_row(), back_up(tmp_path).path
    lose_everything()
    call_command("restore", path, stdout=(said := io.StringIO()))

    assert "Everything agrees." in said.getvalue()
    assert every_row() == before
    assert default_storage.open(LETTER).read() == b"%PDF letter"
    assert make.payment(office, "2026-07-02", "5.00").pk > before["billing.Payment"][-1]["id"]
    with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {LedgerEntry._meta.db_table}")


def test_a_backup_holds_no_secret_or_key_and_never_replaces_a_file(office, tmp_path, client_as):
    session = client_as("csr").session.session_key
    path = back_up(tmp_path).path
    with ZipFile(path) as archive:
        content = b"".join(archive.read(name) for name in archive.namelist()).decode()
    assert not [secret for secret in (SSN, session, current.SECRET_KEY, *current.ENCRYPTION_KEYS) if secret in content]
    assert path.stat().st_mode & 0o077 == 0
    with pytest.raises(CannotBackUp, match="exists already"):
        back_up(path)


def test_a_payment_taken_during_a_backup_is_not_held_up_or_half_in_it(office, tmp_path, monkeypatch):
    def pay():
        make.payment(office, "2026-07-02", "5.00")
        connection.close()

    def dump_rows(table, dump=making.dump_rows):
        yield from dump(table)
        if table._meta.model_name == "ledgerentry":
            (cashier := threading.Thread(target=pay)).start()
            cashier.join()

    before = every_row()
    monkeypatch.setattr(making, "dump_rows", dump_rows)
    path = back_up(tmp_path).path
    assert every_row() != before
    lose_everything()
    restore(path)
    assert every_row() == before


def test_a_refused_restore_loads_nothing(office, tmp_path, settings):
    path, keys = back_up(tmp_path).path, settings.ENCRYPTION_KEYS
    with pytest.raises(CannotRestore, match="in use"):
        restore(path)
    lose_everything()

    (damaged := tmp_path / "damaged.zip").write_bytes(path.read_bytes().replace(b"%PDF letter", b"%PDF litter"))
    with ZipFile(later := tmp_path / "later.zip", "w") as archive:
        archive.writestr("meterbook.json", json.dumps({"format": 1, "migrations": [["core", "9999_future"]]}))
    for file, why in [(damaged, "damaged"), (later, "later release"), (__file__, "not a Meterbook"), ("x", "No such")]:
        with pytest.raises(CommandError, match=why):
            call_command("restore", file)
    settings.ENCRYPTION_KEYS = ["another key"]
    with pytest.raises(CannotRestore, match="encryption keys"):
        restore(path)
    assert not AuditEntry.objects.exists()

    settings.ENCRYPTION_KEYS = ["another key", *keys]
    restore(path)
    assert Identity.objects.get().number == SSN


@pytest.mark.only_on("postgresql")
def test_the_way_to_sqlite_and_back_to_postgresql_changes_nothing(office, tmp_path):
    def on_sqlite(*command):
        env = {"METERBOOK_DATA": str(tmp_path / "embedded"), "METERBOOK_ENCRYPTION_KEYS": current.ENCRYPTION_KEYS[0]}
        subprocess.run([sys.executable, Path(current.BASE_DIR, "manage.py"), *command], env=env, check=True)

    before = every_row()
    on_sqlite("restore", back_up(tmp_path).path)
    on_sqlite("backup", tmp_path / "sqlite.zip")
    lose_everything()
    restore(tmp_path / "sqlite.zip")
    assert every_row() == before
    assert make.faults() == []
