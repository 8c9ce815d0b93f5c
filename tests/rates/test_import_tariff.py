from datetime import date
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from core.models.audit import AuditEntry
from rates.models.schedules import Schedule
from rates.models.versions import ScheduleVersion
from rates.quotes import quote_file
from tests.rates.published import owrs, urdb

BUDGET = {"PARKS": {"commodity_charge": "Budget", "bill": "commodity_charge"}}


@pytest.fixture
def run(installed, tmp_path):
    def import_tariff(files, *options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        out = StringIO()
        call_command("import_tariff", *(tmp_path / name for name in files), *options, stdout=out, stderr=out)
        return out.getvalue()

    return import_tariff


def test_files_become_drafts_once_and_are_priced_when_published(run, tmp_path):
    files = {"town.owrs": owrs(BUDGET, {"bill_frequency": "bimonthly"}), "power.json": urdb()}
    said = run(files)
    assert "town/HOME: draft from July 1, 2025" in said
    assert "Warning: town.owrs: Left out PARKS" in said
    assert "power: published from July 1, 2025, already imported" in run(files, "--publish")
    assert (
        ScheduleVersion.objects.count() == AuditEntry.objects.filter(action__startswith="Imported 1 rate").count() == 2
    )

    cases = "id,schedule,from,to,usage\na,town/HOME,2026-06-01,2026-08-01,20\nb,power,2026-06-01,2026-07-01,20\n"
    (tmp_path / "cases.csv").write_text(cases)
    assert [quote.total for quote in quote_file(tmp_path / "cases.csv")] == [36, 2]


def test_a_later_file_adds_a_version_but_replaces_nothing(run):
    run({"town.owrs": owrs()}, "--publish")
    with pytest.raises(CommandError, match="already has other rates"):
        run({"town.owrs": owrs(service_charge=11)})
    with pytest.raises(CommandError, match="Rename the file"):
        run({"town.owrs": owrs(metadata={"utility_name": "Another Water"})})
    run({"town.owrs": owrs(service_charge=11)}, "--from", "2026-07-01")
    assert [each.start_date for each in Schedule.objects.get().versions.all()] == [date(2025, 7, 1), date(2026, 7, 1)]


def test_one_bad_file_stops_them_all_and_each_is_named(run):
    with pytest.raises(CommandError, match=r"(?s)b.owrs: Its effective date.*c.json: It is not valid JSON"):
        run({"a.owrs": owrs(), "b.owrs": owrs(metadata={"effective_date": "soon"}), "c.json": b"{"})
    assert not Schedule.objects.exists()


def test_a_manager_uploads_a_tariff_and_reviews_it(client_as):
    url, manager = reverse("admin:rates_scheduleversion_import"), client_as("manager")
    assert client_as("clerk").get(url).status_code == 403
    refused = manager.post(url, {"file": SimpleUploadedFile("town.owrs", owrs(commodity_charge="Budget"))})
    assert "water budget" in refused.text

    content = owrs(BUDGET, {"bill_frequency": "quarterly"})
    page = manager.post(url, {"file": SimpleUploadedFile("town.owrs", content)}, follow=True)
    assert all(words in page.text for words in ("Review and publish", "Left out PARKS", "a billing cycle"))
    assert not ScheduleVersion.objects.get().is_published
