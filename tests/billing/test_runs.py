import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.models.meters import PastUsage, Read
from billing import register, runs
from billing.drafting import drafter
from billing.models.bills import Bill
from billing.models.ledger import LedgerEntry
from billing.models.runs import Chunk, HoldKind, Outcome, Stage
from billing.run_counts import run_counts
from core.actor import acting_as
from core.money import usd
from tests import make
from tests.make import day

JUNE = day("2026-06-30")


def read_service(value=1000, **options):
    service = make.service(**options)
    make.read(service, "2026-06-29", value)
    return service


def post(run, on=JUNE):
    return runs.finish(runs.start_posting(run, on, with_documents=False))


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(runs, "CHUNK_SIZES", dict.fromkeys(runs.CHUNK_SIZES, 2))


def test_drafting_posts_nothing(pend_oreille):
    read_service()
    run = make.draft_month(JUNE)
    assert (run.stage, run.items.get().total) == (Stage.REVIEW, usd("101.50"))
    assert not Bill.objects.exists()
    assert not LedgerEntry.objects.exists()


def test_a_repeated_run_bills_only_the_rest(pend_oreille):
    read_service()
    first = make.bill_month(JUNE)
    late = read_service()
    assert make.bill_month(JUNE).keys() - first.keys() == {late.account_id}
    assert Bill.objects.count() == 2


def test_a_repeated_chunk_and_an_interrupted_run_bill_once(pend_oreille, small_chunks):
    for _ in range(5):
        read_service()
    run = runs.start_posting(make.draft_month(JUNE), JUNE, with_documents=False)
    first = runs.pending_chunks(run)[0]
    runs.work(first)
    runs.work(first)
    assert Bill.objects.count() == 2

    Chunk.objects.update(done_at=None)
    assert runs.finish(run).stage == Stage.POSTED
    assert (Bill.objects.count(), LedgerEntry.objects.count(), make.faults()) == (5, 5, [])


def test_a_run_at_work_cannot_be_started_again(pend_oreille):
    read_service()
    run = runs.start_posting(make.draft_month(JUNE), JUNE)
    with pytest.raises(runs.RunRefused, match="still at work"):
        runs.start_posting(run, JUNE)
    with pytest.raises(runs.RunRefused, match="still at work"):
        runs.start_drafting(JUNE)


def test_a_run_with_no_progress_is_stalled(pend_oreille, time_machine):
    read_service()
    time_machine.move_to("2026-06-30 18:00 +0000")
    run = runs.start_drafting(JUNE)
    assert not runs.stalled_runs()
    time_machine.shift(301)
    assert list(runs.stalled_runs()) == [run]


def test_an_earlier_month_cannot_be_posted_after_a_later_one_began(pend_oreille):
    read_service()
    june = make.draft_month(JUNE)
    make.draft_month("2026-07-31")
    with pytest.raises(runs.RunRefused, match="July 2026"):
        post(june, day("2026-07-31"))


def test_every_active_service_is_billed_held_or_listed(pend_oreille):
    billed = read_service()
    make.service("18", billed.account, billed_through="2026-04-01")
    held = read_service(5, last_read=500)
    make.service("L-DOT", held.account)
    make.service("L-DOT", since="2026-06-30", billed_through=None)
    make.service("L-DOT", since="2026-07-15", billed_through=None)

    counts = run_counts(make.draft_month(JUNE))

    assert (counts.services_billed, counts.services_held, counts.services_left_off) == (1, 2, 2)
    assert (counts.ready, counts.held, counts.not_due) == (1, 1, 1)


def test_a_fault_in_one_account_holds_it_and_the_run_goes_on(pend_oreille, monkeypatch):
    bad, good = read_service(), read_service()
    cover = drafter.cover
    monkeypatch.setattr(drafter, "cover", lambda record, on: 1 / 0 if record.service == bad else cover(record, on))
    assert list(make.bill_month(JUNE)) == [good.account_id]
    assert bad.account.run_items.get().hold_kind == HoldKind.FAULT


def test_an_account_that_cannot_be_saved_does_not_stop_its_chunk(pend_oreille):
    services = [read_service() for _ in range(3)]
    run = make.draft_month(JUNE)
    post(run)
    run.items.update(outcome=Outcome.READY)
    late = read_service()
    make.bill_month(JUNE)
    assert [service.account.bills.count() for service in (*services, late)] == [1, 1, 1, 1]


def test_a_draft_that_changed_after_review_is_not_posted(pend_oreille):
    service = read_service()
    run = make.draft_month(JUNE)
    make.read(service, JUNE, 2000)
    item = post(run).items.get()
    assert (item.hold_kind, Bill.objects.exists()) == (HoldKind.CHANGED, False)
    assert "$101.50" in item.reason


def test_a_payment_between_review_and_posting_shows_on_the_bill(pend_oreille):
    service = read_service()
    make.charge(service.account, "2026-05-29", 80)
    run = make.draft_month(JUNE)
    make.payment(service.account, "2026-07-01", 30)
    post(run, day("2026-07-01"))
    bill = Bill.objects.get()
    assert (bill.previous_balance, bill.payments, bill.amount_due) == (usd(80), usd(-30), usd("151.50"))
    assert (bill.month, bill.due_date) == (day("2026-06-01"), day("2026-08-20"))


@pytest.mark.parametrize(("usage", "held"), [(8576, True), (8575, False)])
def test_a_bill_five_times_and_500_dollars_above_the_average_is_held(pend_oreille, usage, held):
    service = read_service()
    make.bill_month(JUNE)
    make.read(service, "2026-07-30", 1000 + usage)
    assert (make.draft_month("2026-07-31").items.get().hold_kind == HoldKind.HIGH_BILL) == held


def test_accepting_a_high_bill_covers_that_bill_only(pend_oreille):
    service = read_service()
    make.bill_month(JUNE)
    make.read(service, "2026-07-29", 60_000)
    item = make.draft_month("2026-07-31").items.get()
    register.accept(item, item.fingerprint)
    assert make.draft_month("2026-07-31").items.get().outcome == Outcome.READY

    make.read(service, "2026-07-30", 90_000)
    assert make.draft_month("2026-07-31").items.get().outcome == Outcome.HELD


def test_a_service_unbilled_for_many_months_is_held(iliad):
    make.service("3", billed_through=None)
    assert make.draft_month(JUNE).items.get().hold_kind == HoldKind.LONG_PERIOD


class TestRemediesForALowRead:
    @pytest.fixture
    def item(self, pend_oreille, set_today):
        service = make.service(last_read=6000, dials=4)
        make.read(service, "2026-06-29", 7328)
        make.bill_month(JUNE)
        make.read(service, "2026-07-29", 7305)
        return make.draft_month(set_today("2026-07-31")).items.get()

    @pytest.mark.parametrize(
        ("remedy", "total", "outcome"),
        [("earlier-wrong", "33.98", "ready"), ("estimate", "125.99", "ready"), ("rollover", "693.98", "held")],
    )
    def test_by_button(self, item, client_as, remedy, total, outcome):
        client_as("clerk").post(reverse("billing:remedy", args=[item.pk]), {"remedy": remedy})
        item.refresh_from_db()
        assert (item.total, item.outcome) == (usd(total), outcome)

    def test_correcting_the_read(self, item, client_as):
        url = reverse("billing:remedy-read", args=[item.pk])
        refused = client_as("clerk").post(url, {"date": "2026-07-29", "value": "83050"})
        assert "4 dials" in refused.text
        assert not Read.objects.filter(void=True).exists()

        page = client_as("clerk").post(url, {"date": "2026-07-29", "value": "8,328"}, follow=True)
        assert "$101.50, ready to post" in page.text


def test_workers_sign_with_the_name_of_who_ordered_the_run(pend_oreille):
    read_service()
    with acting_as("clerk"):
        run = runs.start_posting(make.draft_month(JUNE), JUNE, with_documents=False)
    runs.finish(run)
    assert LedgerEntry.objects.get().created_by == "clerk, by the billing run"


def test_a_chunk_makes_a_fixed_number_of_queries(pend_oreille):
    def queries(accounts):
        for _ in range(accounts):
            unread = make.service(on=read_service().account)
            PastUsage.objects.create(service=unread, start_date="2026-04-29", end_date="2026-05-29", usage=300)
            make.read(make.service("27", unread.account), "2026-06-29", 1000, kw=10)
        with CaptureQueriesContext(connection) as made:
            make.bill_month(JUNE)
        # SQLite takes a large insert in several statements.
        return [query["sql"].split("(")[0] for query in made if not query["sql"].startswith("INSERT")]

    queries(1)
    assert len(queries(2)) == len(queries(12))


def test_the_register_sorts_by_change(pend_oreille, client_as):
    steady, jumped = read_service(), read_service()
    make.bill_month(JUNE)
    make.read(steady, "2026-07-30", 2000)
    make.read(jumped, "2026-07-30", 4000)
    make.service("16")
    url = make.draft_month("2026-07-31").get_absolute_url()
    rows = client_as("auditor").get(url, {"sort": "-change"}).context["table"].page.object_list
    assert [row.record.change for row in rows] == [132, 0, None]


def test_the_command_counts_and_names_the_held(pend_oreille, set_today, capsys):
    set_today(JUNE)
    read_service()
    held = read_service(5, last_read=500)
    call_command("run_billing", "--post", "--no-documents")
    printed = capsys.readouterr()
    assert "1 posted now" in printed.out
    assert f"Held {held.account.number}" in printed.err


def test_billing_refuses_until_the_missing_figures_are_entered(klickitat):
    with pytest.raises(CommandError, match="Days to pay a bill"):
        call_command("run_billing")


def test_last_month_can_be_finished_without_starting_this_one(pend_oreille, set_today):
    billed = read_service()
    make.bill_month(JUNE)
    late = read_service()
    set_today("2026-07-01")
    call_command("run_billing", "--post", "--no-documents", "--month", "2026-06")
    assert [service.account.bills.get().month for service in (billed, late)] == [day("2026-06-01")] * 2
