from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from billing.models.runs import Chunk
from billing.runs import start_drafting
from office.health import daily_job_trouble
from office.models.daily import DailyRun
from tests import make


def ran(day, failure=""):
    now = timezone.now()
    DailyRun.objects.create(day=day, started_at=now, finished_at=None if failure else now, failure=failure)


@pytest.mark.parametrize(
    ("now", "missed"),
    [("2026-06-29 23:00", False), ("2026-06-30 06:59", False), ("2026-06-30 07:00", True), ("2026-07-01 01:00", True)],
)
def test_the_daily_job_is_missed_once_the_office_opens(db, now, missed):
    ran("2026-06-29")
    assert bool(daily_job_trouble(datetime.fromisoformat(now))) == missed


def test_a_job_that_never_ran_is_missed_from_the_day_after_set_up(db):
    make.account()
    noon = timezone.localtime().replace(hour=12)
    assert daily_job_trouble(noon) == ""
    assert daily_job_trouble(noon + timedelta(days=1)) == "The daily job has never run."


def test_trouble_shows_at_home_and_at_the_health_address(pend_oreille, set_today, client, client_as):
    today = set_today("2026-06-30")
    make.service()
    ran(today)
    start_drafting(today)
    assert client.get("/health/").json() == {"ok": True, "database": True, "billing_run": True, "daily_job": True}

    Chunk.objects.update(queued_at=timezone.now() - timedelta(hours=1))
    ran(set_today("2026-07-01"), "It stopped at account 1001.")
    answer = client.get("/health/")
    assert answer.status_code == 503
    assert answer.json() == {"ok": False, "database": True, "billing_run": False, "daily_job": False}
    home = client_as("csr").get("/").text
    assert "The June 2026 billing run has stalled" in home
    assert "It stopped at account 1001." in home
