"""A run's stages. Each is cut into chunks that any worker may do, any number of times."""

import time
from collections.abc import Iterable
from datetime import date, timedelta

from django.db import connection, transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

from accounts.models.customers import Account
from billing.delivery import deliver_bills
from billing.ledger import insist_on_open_month
from billing.models.runs import WORKING_STAGES, BillingRun, Chunk, Outcome, Stage
from billing.register import draft_items, post_items, save_items
from billing.terms import due_date
from core.actor import acting_as, current_actor
from core.batches import batches
from core.figures import count, long_date
from core.models.audit import audit
from core.periods import month_of
from core.refusals import Refusal
from rates.policy import MissingFigure, Policy
from rates.to_enter import still_to_be_entered
from rates.utility import letterhead

CHUNK_SIZES = {Stage.DRAFTING: 500, Stage.POSTING: 500, Stage.DELIVERING: 50}
# With no chunk finished for this long, the queue is taken to be lost.
STALLED_AFTER = timedelta(minutes=5)


class RunRefused(Refusal):
    pass


@transaction.atomic
def start_drafting(today: date, month: date | None = None) -> BillingRun:
    """Draft every account that has no regular bill for the month yet, from its reads up to today."""
    month = month or today.replace(day=1)
    if month > today:
        raise RunRefused(f"{month:%B %Y} has not begun.")
    through = min(today, month_of(month).last_day)
    _insist_on_figures(today)
    if later := BillingRun.objects.filter(month__gt=month).first():
        raise RunRefused(f"Billing has moved on to {later}, whose run bills whatever {month:%B} left.")
    BillingRun.objects.get_or_create(month=month, defaults={"through_date": through, "stage": Stage.REVIEW})
    run = _take_idle(BillingRun.objects.get(month=month))
    if through < run.through_date:
        raise RunRefused(f"This run has already been drafted through {long_date(run.through_date)}.")
    run.through_date, run.ordered_by = through, current_actor()
    _begin(run, Stage.DRAFTING, Account.objects.filter(opened_date__lte=today).values_list("pk", flat=True))
    return run


@transaction.atomic
def start_posting(run: BillingRun, today: date, *, with_documents: bool = True) -> BillingRun:
    run = _take_idle(run)
    if later := BillingRun.objects.filter(month__gt=run.month).first():
        raise RunRefused(f"Billing has moved on to {later}. Post that run instead.")
    if today < run.through_date:
        raise RunRefused(f"Bills through {long_date(run.through_date)} cannot be dated {long_date(today)}.")
    insist_on_open_month(today)
    run.posting_date, run.with_documents, run.ordered_by = today, with_documents, current_actor()
    _begin(run, Stage.POSTING, _accounts(run, Outcome.READY))
    return run


@transaction.atomic
def start_delivering(run: BillingRun) -> BillingRun:
    """For bills that were posted without documents. Those already sent are not sent again."""
    run = _take_idle(run)
    run.ordered_by = current_actor()
    _begin(run, Stage.DELIVERING, _accounts(run, Outcome.POSTED))
    return run


def pending_chunks(run: BillingRun) -> list[int]:
    return list(run.chunks.filter(done_at=None).order_by("pk").values_list("pk", flat=True))


def work(chunk_id: int) -> list[int]:
    """Do a chunk, unless it is done. Returns the chunks of the next stage, if this one began it."""
    chunk = Chunk.objects.select_related("run").filter(pk=chunk_id, done_at=None).first()
    if chunk is None:
        return []
    run = chunk.run
    in_chunk = Account.objects.filter(pk__range=(chunk.first_id, chunk.last_id))
    ids = list(in_chunk.order_by("pk").values_list("pk", flat=True))
    with acting_as(f"{run.ordered_by}, by the billing run"):
        # The slow work that writes no money comes before any lock is taken.
        items = draft_items(run, ids) if chunk.stage == Stage.DRAFTING else []
        if chunk.stage == Stage.DELIVERING:
            posted = run.items_of(ids).filter(outcome=Outcome.POSTED)
            deliver_bills([bill_id for bill_id in posted.values_list("bill_id", flat=True) if bill_id])
        with transaction.atomic():
            # Claims the chunk: a second worker waits here, and then finds it done.
            if not Chunk.objects.filter(pk=chunk_id, done_at=None).update(done_at=timezone.now()):
                return []
            if chunk.stage == Stage.DRAFTING:
                save_items(run, ids, items)
            elif chunk.stage == Stage.POSTING:
                post_items(run, ids, run.posting_date or run.through_date)
            following = _move_on(run)
    if chunk.stage == Stage.POSTING and len(ids) >= CHUNK_SIZES[Stage.POSTING]:
        _let_others_write()
    return following


def finish(run: BillingRun) -> BillingRun:
    """Do all that is pending here and now, with no worker."""
    while pending := pending_chunks(run):
        for chunk_id in pending:
            work(chunk_id)
    run.refresh_from_db()
    return run


def stalled_runs() -> QuerySet[BillingRun]:
    cutoff = timezone.now() - STALLED_AFTER
    working = BillingRun.objects.filter(stage__in=WORKING_STAGES)
    return working.alias(began=Max("chunks__queued_at")).filter(began__lt=cutoff).exclude(chunks__done_at__gte=cutoff)


def _insist_on_figures(today: date) -> None:
    """Refuse now, rather than at posting, if what every bill needs is missing."""
    policy = Policy()
    try:
        due_date(policy, today, regular=True)
        letterhead(policy, today)
    except MissingFigure as missing:
        others = "; ".join(each.what for each in still_to_be_entered())
        raise RunRefused(f"{missing} Billing cannot start. Still to be entered: {others}.") from None


def _take_idle(run: BillingRun) -> BillingRun:
    run = BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)
    if busy := BillingRun.objects.filter(stage__in=WORKING_STAGES).first():
        raise RunRefused(f"The {busy} run is still at work: {busy.get_stage_display().lower()}.")
    return run


def _accounts(run: BillingRun, outcome: Outcome) -> Iterable[int]:
    return run.items.filter(outcome=outcome).values_list("account_id", flat=True)


def _begin(run: BillingRun, stage: Stage, account_ids: Iterable[int]) -> None:
    now = timezone.now()
    run.chunks.all().delete()
    chunks = Chunk.objects.bulk_create(
        Chunk(run=run, stage=stage, first_id=batch[0], last_id=batch[-1], queued_at=now)
        for batch in batches(sorted(account_ids), CHUNK_SIZES[stage])
    )
    run.stage = stage
    run.save()
    if not chunks:
        _end_stage(run)


def _move_on(run: BillingRun) -> list[int]:
    """The lock makes the last two chunks take turns, so that exactly one of them ends the stage."""
    run = BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)
    if pending_chunks(run):
        return []
    _end_stage(run)
    return pending_chunks(run)


def _end_stage(run: BillingRun) -> None:
    posted = run.items.filter(outcome=Outcome.POSTED).count()
    if run.stage == Stage.POSTING:
        audit(f"Posted the {run} run, which now has {count(posted, 'bill')}")
        if run.with_documents:
            _begin(run, Stage.DELIVERING, _accounts(run, Outcome.POSTED))
            return
    waiting = run.items.filter(outcome__in=(Outcome.READY, Outcome.HELD)).exists()
    run.stage = Stage.POSTED if posted and not waiting else Stage.REVIEW
    run.save()


def _let_others_write() -> None:
    """SQLite has one writer and no queue. A waiting cashier retries every tenth of a second."""
    if connection.vendor == "sqlite":
        time.sleep(0.1)
