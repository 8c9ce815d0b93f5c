import io

import pytest
from django.core.management import CommandError, call_command

from billing.models.payments import Payment
from core.models.audit import AuditEntry
from core.models.imports import FileImport, ImportState
from tests import make

GOOD = "account,date,amount\n7,2026-06-29,10\n"


@pytest.fixture
def run(installed, set_today, tmp_path):
    set_today("2026-06-30")
    make.account("7")

    def command(text, *options, kind="payments"):
        (path := tmp_path / "bank.csv").write_text(text)
        call_command("import_file", kind, path, *options, stdout=(out := io.StringIO()))
        return out.getvalue()

    return command


def test_an_import_is_recorded_with_its_file_user_and_counts(run):
    assert "Imported: 1 new, 0 skipped as already imported, 0 bad.\nPayments: $10.00" in run(GOOD)
    record = FileImport.objects.get()
    assert (record.name, record.created_by, record.state) == ("bank.csv", "import_file command", ImportState.IMPORTED)
    with record.file.open() as kept:
        assert kept.read() == GOOD.encode()
    assert AuditEntry.objects.filter(action__startswith="Imported bank.csv").exists()


def test_every_bad_row_is_listed_and_nothing_is_imported(run, capsys):
    with pytest.raises(CommandError, match="150 rows are bad"):
        run(GOOD + "8,2026-06-29,10\n" * 150)
    assert capsys.readouterr().err.splitlines() == [
        f"line {n}: account “8”: There is no such account." for n in range(3, 153)
    ]
    assert not Payment.objects.exists()


def test_skip_bad_imports_the_rest(run):
    assert "1 new, 0 skipped as already imported, 1 bad" in run(GOOD + "8,2026-06-29,10\n", "--skip-bad")
    assert Payment.objects.count() == 1


def test_a_dry_run_changes_nothing_and_fails_where_the_import_would(run):
    assert "Dry run, nothing changed: 1 new" in run(GOOD, "--dry-run")
    with pytest.raises(CommandError, match="1 row is bad"):
        run(GOOD + "8,2026-06-29,10\n", "--dry-run")
    assert not Payment.objects.exists()
    assert not FileImport.objects.exists()


def test_a_column_named_once_is_remembered(run):
    odd = "CUST,date,amount\n7,2026-06-{},10\n"
    with pytest.raises(CommandError, match="lacks the required column account"):
        run(odd.format(1))
    run(odd.format(1), "--column", "account=CUST")
    run(odd.format(2))
    assert Payment.objects.count() == 2


def test_an_unknown_kind_or_file_is_refused(run):
    with pytest.raises(CommandError, match="The kinds are: reads, payments, accounts"):
        run(GOOD, kind="pigeons")
    with pytest.raises(CommandError, match="cannot be opened"):
        call_command("import_file", "reads", "nowhere.csv")
