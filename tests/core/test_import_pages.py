import io
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from billing.importers.payments import PaymentsImporter
from billing.models.payments import Payment
from core.imports import uploads
from core.imports.importer import IMPORTERS
from core.models.imports import FileImport, ImportState
from core.tables import Table
from tests import make

GOOD = "account,date,amount\n7,2026-06-29,10\n"


@pytest.fixture
def clerk(client_as, set_today):
    set_today("2026-06-30")
    make.account("7")
    return client_as("clerk")


@pytest.fixture
def post(clerk, django_capture_on_commit_callbacks):
    def send(url, **data):
        with django_capture_on_commit_callbacks(execute=True):
            return clerk.post(url, data)

    return send


@pytest.fixture
def upload(post):
    def send(text, kind="payments"):
        post(f"/imports/new/{kind}/", file=SimpleUploadedFile("bank.csv", text.encode()))
        return FileImport.objects.first()

    return send


def downloaded(client, record, which):
    return b"".join(client.get(f"/imports/{record.pk}/files/{which}/")).decode("utf-8-sig")


def test_a_preview_changes_nothing_and_a_double_click_imports_once(clerk, upload, post):
    record = upload(GOOD)
    assert (record.state, record.added, Payment.objects.count()) == (ImportState.CHECKED, 1, 0)
    assert "$10.00" in clerk.get(record.get_absolute_url()).text
    for _ in range(2):
        post(f"/imports/{record.pk}/confirm/")
    uploads.carry_out(record.pk, date(2026, 6, 30))
    record.refresh_from_db()
    assert (record.state, record.added, Payment.objects.get().created_by) == (ImportState.IMPORTED, 1, "clerk")


def test_rejected_rows_download_with_their_reasons_and_go_in_once_corrected(clerk, upload, post):
    record = upload(GOOD + "=8,2026-06-29,20\n")
    post(f"/imports/{record.pk}/confirm/", skip_bad="")
    rejected = downloaded(clerk, record, "rejected")
    assert rejected.splitlines() == [
        "Rejected line,Rejected because,account,date,amount",
        "3,account “=8”: There is no such account.,'=8,2026-06-29,20",
    ]
    post(f"/imports/{upload(rejected.replace(chr(39) + '=8', '7')).pk}/confirm/")
    assert Payment.objects.count() == 2


def test_bad_rows_stop_an_import_unless_they_are_to_be_skipped(upload, post):
    record = upload(GOOD + "8,2026-06-29,20\n")
    post(f"/imports/{record.pk}/confirm/")
    record.refresh_from_db()
    assert (record.state, Payment.objects.count()) == (ImportState.REFUSED, 0)


def test_matched_columns_are_remembered(upload, post):
    record = upload("CUST,date,amount,Teller\n7,2026-06-29,10,Al\n")
    assert record.state == ImportState.MATCHING
    matching = f"/imports/{record.pk}/columns/"
    assert "lacks the required column account" in post(matching, heading_1="date", heading_2="amount").text
    assert "same column" in post(matching, heading_0="date", heading_1="date").text
    assert post(f"/imports/{record.pk}/confirm/").status_code == 409
    post(matching, heading_0="account", heading_1="date", heading_2="amount")
    post(f"/imports/{record.pk}/confirm/")
    again = upload("Teller,CUST,date,amount\nAl,7,2026-06-30,10\n")
    assert (again.state, again.added) == (ImportState.CHECKED, 1)


def test_a_file_that_cannot_be_read_is_refused_on_the_form(post):
    page = post("/imports/new/reads/", file=SimpleUploadedFile("reads.pdf", b"%PDF-1.7"))
    assert "The file is a PDF" in page.text
    assert not FileImport.objects.exists()


def test_progress_shows_while_the_rows_go_in_and_a_fault_imports_nothing(clerk, upload, monkeypatch):
    record, seen = upload(GOOD), []

    def finish(importer):
        seen.append(clerk.get(record.get_absolute_url(), headers={"HX-Request": "true"}).text)
        raise RuntimeError

    monkeypatch.setattr(PaymentsImporter, "finish", finish)
    uploads.order_import(record, skip_bad=False)
    with pytest.raises(RuntimeError):
        uploads.carry_out(record.pk, date(2026, 6, 30))
    assert "Being imported: 1 of 1 rows" in seen[0]
    assert (FileImport.objects.get().state, Payment.objects.count()) == (ImportState.REFUSED, 0)


def test_each_kind_keeps_to_its_own_duty(upload, client_as):
    record = upload(GOOD)
    csr, auditor = client_as("csr"), client_as("auditor")
    looking = [f"/imports/{record.pk}/", f"/imports/{record.pk}/files/original/"]
    acting = ["/imports/new/payments/", *(f"/imports/{record.pk}/{step}/" for step in ("columns", "confirm", "check"))]
    assert {csr.get(url).status_code for url in looking} == {403}
    assert {auditor.get(url).getvalue() != b"" and auditor.get(url).status_code for url in looking} == {200}
    assert {client.post(url).status_code for url in acting for client in (csr, auditor)} == {403}
    assert "bank.csv" not in csr.get("/imports/").text


def test_each_template_is_a_file_of_its_kind(client_as, tmp_path):
    manager = client_as("general-manager")
    for importer in (each for each in IMPORTERS if each.columns):
        for file_format in ("csv", "xlsx"):
            content = b"".join(manager.get(f"/imports/new/{importer.kind}/template/", {"format": file_format}))
            (tmp_path / "template").write_bytes(content)
            table = Table(tmp_path / "template", importer.columns)
            assert (table.size, table.notes) == (0, [])
    sheet = load_workbook(io.BytesIO(uploads.blank_workbook(PaymentsImporter).read())).active
    assert [sheet.column_dimensions[letter].number_format for letter in "AB"] == ["@", "General"]


def test_cases_are_priced_by_file(pend_oreille, clerk, upload):
    record = upload(
        "id,schedule,from,to,usage\na,11,2026-06-01,2026-07-01,1000\nb,99,2026-06-01,2026-07-01,1", "quotes"
    )
    assert downloaded(clerk, record, "answers").splitlines() == [
        "id,total,error",
        "a,101.50,",
        "b,,There is no schedule “99”.",
    ]
