"""Whatever fails, each account ends with one bill and one posting, and `verify` holds."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from accounts.models.customers import Account
from accounts.models.documents import Document
from billing import runs
from billing.models.bills import Bill
from billing.models.ledger import LedgerEntry
from billing.models.payments import Payment
from billing.models.runs import BillingRun, Chunk, Stage
from billing.tasks import enqueue, resume_stalled_runs
from core.money import usd
from tests import make
from tests.services.servers import wait_until

JUNE = make.day("2026-06-30")
ACCOUNTS = 6


@pytest.fixture(autouse=True)
def town(transactional_db, pend_oreille, set_today, monkeypatch):
    set_today(JUNE)
    monkeypatch.setattr(runs, "CHUNK_SIZES", dict.fromkeys(runs.CHUNK_SIZES, 2))
    for number in range(ACCOUNTS):
        account = make.account(email=f"customer{number}@example.com" if number % 2 else "")
        make.read(make.service(on=account), "2026-06-29", 1000)


@pytest.fixture
def paused(tmp_path):
    return tmp_path / "paused"


@pytest.fixture
def pausing_worker(start_worker, paused):
    def start(step, **settings):
        return start_worker(CELERY_IMPORTS=["tests.services.run_faults"], PAUSE_IN=step, PAUSE_FILE=paused, **settings)

    return start


def reach(stage):
    wait_until(lambda: BillingRun.objects.get().stage == stage)
    return BillingRun.objects.get()


def start_posting(*, documents=False):
    enqueue(runs.start_posting(make.draft_month(JUNE), JUNE, with_documents=documents))


def five_minutes_pass():
    then = timezone.now() - runs.STALLED_AFTER - timedelta(seconds=1)
    Chunk.objects.update(queued_at=then)
    Chunk.objects.exclude(done_at=None).update(done_at=then)
    resume_stalled_runs()


def in_thread(work):
    try:
        return work()
    finally:
        connection.close()


def assert_billed_once():
    reach(Stage.POSTED)
    everyone = sorted(Account.objects.values_list("pk", flat=True))
    assert sorted(Bill.objects.values_list("account_id", flat=True)) == everyone
    assert sorted(LedgerEntry.objects.filter(kind="bill").values_list("account_id", flat=True)) == everyone
    assert make.faults() == []


@pytest.mark.parametrize("step", ["drafting", "posting", "rendering"])
def test_a_worker_is_killed(smtp, pausing_worker, start_worker, paused, step):
    worker = pausing_worker(step, processes=1)
    if step == "drafting":
        enqueue(runs.start_drafting(JUNE))
    else:
        start_posting(documents=step == "rendering")
    wait_until(paused.exists)
    worker.kill()

    start_worker()
    five_minutes_pass()
    if step == "drafting":
        enqueue(runs.start_posting(reach(Stage.REVIEW), JUNE, with_documents=False))

    assert_billed_once()
    if step == "rendering":
        assert (Document.objects.count(), len(smtp.messages)) == (ACCOUNTS, ACCOUNTS // 2)


def test_redis_restarts_and_loses_its_queue(broker, redis_server, start_worker):
    start_posting()
    redis_server.restart()
    start_worker()
    assert not Bill.objects.exists()
    five_minutes_pass()
    assert_billed_once()


def test_the_database_connection_drops(pausing_worker, paused):
    pausing_worker("posting")
    start_posting()
    wait_until(paused.exists)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        assert cursor.fetchone()[0]
    paused.unlink()
    assert_billed_once()


def test_a_task_is_delivered_again_while_it_is_still_running(pausing_worker, paused):
    pausing_worker("posting", CELERY_BROKER_TRANSPORT_OPTIONS={"visibility_timeout": 1})
    start_posting()
    wait_until(paused.exists)
    enqueue(BillingRun.objects.get())
    wait_until(someone_waits_for_a_lock)
    paused.unlink()
    assert_billed_once()


def test_two_people_post_the_same_run(start_worker):
    run, together = make.draft_month(JUNE), Barrier(2)

    def post():
        together.wait()
        try:
            return runs.start_posting(run, JUNE, with_documents=False)
        except runs.RunRefused:
            return None

    with ThreadPoolExecutor(2) as people:
        started = [each for each in people.map(in_thread, [post, post]) if each]
    assert len(started) == 1
    start_worker()
    enqueue(started[0])
    assert_billed_once()


def test_a_payment_arrives_while_its_account_is_being_posted(pausing_worker, paused):
    pausing_worker("posting", processes=1)
    start_posting()
    wait_until(paused.exists)
    first, last = Account.objects.earliest("pk"), Account.objects.latest("pk")
    make.payment(last, JUNE, 40)
    with ThreadPoolExecutor(1) as cashier:
        paying = cashier.submit(in_thread, lambda: make.payment(first, JUNE, 40))
        wait_until(someone_waits_for_a_lock)
        paused.unlink()
        paying.result()

    assert_billed_once()
    assert [account.bills.get().balance for account in (first, last)] == [usd("101.50"), usd("61.50")]


def someone_waits_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
        return cursor.fetchone()


def test_the_command_bills_through_workers_and_emails_once(smtp, start_worker):
    start_worker()
    for _ in range(2):
        call_command("run_billing", "--post")
    assert_billed_once()
    assert len(smtp.messages) == ACCOUNTS // 2


@pytest.mark.only_on("sqlite")
def test_cashiers_are_never_locked_out_of_the_embedded_database(start_worker):
    for _ in range(14):
        make.service("L-DOT")
    accounts = list(Account.objects.all()[:3])
    start_worker()
    start_posting()

    def cashier(account):
        for _ in range(500):
            make.payment(account, JUNE, 1)
            if not BillingRun.objects.get().is_working:
                break

    with ThreadPoolExecutor(len(accounts)) as cashiers:
        list(cashiers.map(in_thread, [lambda account=account: cashier(account) for account in accounts]))

    assert_billed_once()
    assert Payment.objects.count() >= len(accounts)
