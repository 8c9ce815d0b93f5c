import threading
from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from core.models.audit import AuditEntry, audit
from core.refusals import Refusal
from core.routines import DAILY_STEPS, DailyStep
from office import tasks
from office.daily import StepFailed, run_daily
from office.models.daily import DailyRun


def june(day):
    return date(2026, 6, day)


@pytest.fixture
def calls(db, only):
    """Two steps that note each call. A day put in `calls.broken` makes the first one fail."""

    class Calls(list):
        broken = None

    made = Calls()

    def step(name):
        def run(day, today):
            if name == "fees" and day == made.broken:
                raise Refusal("A figure is missing.")
            made.append((name, day.day, today.day))
            audit(f"Did {name}")
            return 1

        return DailyStep(name, run)

    only(DAILY_STEPS, step("fees"), step("notices"))
    return made


def test_the_first_run_does_today_only(calls):
    run_daily(june(10))
    assert calls == [("fees", 10, 10), ("notices", 10, 10)]
    assert {entry.actor for entry in AuditEntry.objects.all()} == {"daily job"}


def test_missed_days_are_caught_up_in_order(calls):
    run_daily(june(10))
    run_daily(june(12))
    assert calls[2:] == [("fees", 11, 12), ("notices", 11, 12), ("fees", 12, 12), ("notices", 12, 12)]


@pytest.mark.parametrize("first_time", [True, False])
def test_a_failed_day_is_taken_up_again(calls, first_time):
    if not first_time:
        run_daily(june(10))
        calls.clear()
    calls.broken = june(11)
    with pytest.raises(StepFailed, match=r"June 11, 2026 stopped at “fees”\. A figure is missing"):
        run_daily(june(11 if first_time else 12))
    assert calls == []
    calls.broken = None
    run_daily(june(13))
    assert [day for name, day, _ in calls if name == "notices"] == [11, 12, 13]
    assert not DailyRun.objects.exclude(failure="").exists()


def test_a_date_set_back_does_nothing(calls):
    run_daily(june(10))
    assert run_daily(june(9)) == []


def test_the_scheduler_runs_a_day_once(calls, set_today):
    set_today("2026-06-10")
    tasks.catch_up_daily.delay()
    tasks.catch_up_daily.delay()
    assert len(calls) == 2


def test_the_command_prints_counts_and_fails_plainly(calls, set_today):
    set_today("2026-06-10")
    call_command("run_daily", stdout=(out := StringIO()))
    assert out.getvalue() == "2026-06-10: fees: 1; notices: 1\n"
    calls.broken = set_today("2026-06-11")
    with pytest.raises(CommandError, match="A figure is missing"):
        call_command("run_daily")


def test_a_clerk_starts_it_from_its_page(calls, client_as):
    page = client_as("clerk").post("/daily/start/", follow=True)
    assert "fees: 1; notices: 1" in page.text


@pytest.mark.only_on("postgresql")
def test_two_at_once_take_turns(transactional_db, only):
    inside, overlaps = threading.Lock(), []

    def step(day, today):
        overlaps.append(not inside.acquire(blocking=False))
        threading.Event().wait(0.1)
        inside.release()
        return 0

    def run():
        run_daily(june(10))
        connection.close()

    only(DAILY_STEPS, DailyStep("slow", step))
    threads = [threading.Thread(target=run) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert overlaps == [False, False]
    assert DailyRun.objects.count() == 1
