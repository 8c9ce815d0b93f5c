"""A run's register: drafting accounts into it, posting them from it, and the clerk's remedies."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.db import DataError, IntegrityError, transaction

from accounts.locking import lock_accounts
from accounts.models.meters import Read
from accounts.reads import accept_low_read
from billing.drafting.drafter import Remedies, as_hold, draft_accounts, draft_unreviewed
from billing.drafting.drafts import Draft, Held, Occasion
from billing.models.bills import Bill, BillKind
from billing.models.runs import BillingRun, HoldKind, Outcome, RunItem
from billing.posting import post_drafts
from core.bulk import insert
from core.models.audit import audit
from core.money import dollars
from core.refusals import Refusal

ACCEPTABLE = (HoldKind.HIGH_BILL, HoldKind.LONG_PERIOD)


class NotOpenToRemedy(Refusal):
    pass


def occasion_of(run: BillingRun) -> Occasion:
    return Occasion(BillKind.REGULAR, run.through_date, run.month)


def draft_items(run: BillingRun, account_ids: Sequence[int]) -> list[RunItem]:
    """Unsaved register lines for those of the accounts that are not posted yet. It only reads."""
    known = list(run.items_of(account_ids))
    posted = {item.account_id for item in known if item.outcome == Outcome.POSTED}
    earlier = {item.account_id: item for item in known}
    drafts = draft_accounts([each for each in account_ids if each not in posted], occasion_of(run), _remedies(known))
    return [_item(run, draft, earlier.get(draft.account_id)) for draft in drafts]


def save_items(run: BillingRun, account_ids: Sequence[int], items: Sequence[RunItem]) -> None:
    run.items_of(account_ids).exclude(outcome=Outcome.POSTED).delete()
    insert(items)


def post_items(run: BillingRun, account_ids: Sequence[int], on: date) -> None:
    """Draft again under lock, and post what still matches the register."""
    lock_accounts(account_ids)
    ready = {item.account_id: item for item in run.items_of(account_ids).filter(outcome=Outcome.READY)}
    occasion = occasion_of(run)
    drafts = draft_unreviewed(list(ready), occasion, _remedies(ready.values()))
    for draft in drafts:
        reviewed = ready[draft.account_id]
        draft.last_total = None if reviewed.last_total is None else reviewed.last_total.amount
        if draft.is_priced and not draft.hold and draft.fingerprint != reviewed.fingerprint:
            was = dollars(reviewed.total or draft.total)
            draft.hold = Held(HoldKind.CHANGED, f"It was {was} when drafted, and is now {dollars(draft.total)}.")
    bills = _post_or_hold([draft for draft in drafts if draft.is_priced and not draft.hold], occasion, on)
    posted = {bill.account_id: bill for bill in bills}
    save_items(run, list(ready), [_item(run, d, ready[d.account_id], posted.get(d.account_id)) for d in drafts])


def preview(item: RunItem) -> Draft | None:
    return next(iter(draft_accounts([item.account_id], occasion_of(item.run), _remedies([item]))), None)


@transaction.atomic
def recalculate(item: RunItem) -> None:
    _take_up(item)
    save_items(item.run, [item.account_id], draft_items(item.run, [item.account_id]))


@transaction.atomic
def accept(item: RunItem, fingerprint: str) -> None:
    """Let a doubted bill through, exactly as the clerk saw it."""
    _take_up(item)
    if item.hold_kind not in ACCEPTABLE:
        raise NotOpenToRemedy("Only a high or long bill can be accepted as it stands.")
    item.accepted_fingerprint = fingerprint
    _apply(item, f"Accepted a held bill: {item.reason}")


@transaction.atomic
def accept_read(item: RunItem, verdict: Read.Verdict) -> None:
    _take_up(item)
    if item.hold_kind != HoldKind.LOW_READ or not item.held_read:
        raise NotOpenToRemedy("This account is not held for a low read.")
    accept_low_read(item.held_read, verdict)
    recalculate(item)


@transaction.atomic
def estimate_instead(item: RunItem) -> None:
    _take_up(item)
    if not item.held_service_id:
        raise NotOpenToRemedy("This hold names no service to estimate.")
    item.to_estimate = sorted({*item.to_estimate, item.held_service_id})
    _apply(item, f"Chose to estimate {item.held_service}")


@transaction.atomic
def undo_remedies(item: RunItem) -> None:
    _take_up(item)
    item.to_estimate, item.accepted_fingerprint = [], ""
    _apply(item, "Took back the remedies on a held bill")


def _take_up(item: RunItem) -> None:
    run = BillingRun.objects.select_for_update(no_key=True).get(pk=item.run_id)
    if run.is_working:
        raise NotOpenToRemedy("The run is at work. Try again when it has finished.")
    if not run.items.filter(pk=item.pk).exclude(outcome=Outcome.POSTED).exists():
        raise NotOpenToRemedy("This bill has been posted. Cancel and rebill it to change it.")
    item.refresh_from_db()


def _apply(item: RunItem, what: str) -> None:
    item.save()
    audit(what, account_id=item.account_id)
    recalculate(item)


def _remedies(items: Iterable[RunItem]) -> Remedies:
    items = list(items)
    return Remedies(
        to_estimate={service_id for item in items for service_id in item.to_estimate},
        accepted={item.account_id: item.accepted_fingerprint for item in items},
    )


def _post_or_hold(drafts: Sequence[Draft], occasion: Occasion, on: date) -> list[Bill]:
    """All at once; or, if that fails, by halves until the account at fault is alone."""
    try:
        return post_drafts(drafts, occasion, on)
    except (Refusal, DataError, IntegrityError, ArithmeticError) as error:
        if len(drafts) == 1:
            drafts[0].hold = as_hold(error)
            return []
    half = len(drafts) // 2
    return _post_or_hold(drafts[:half], occasion, on) + _post_or_hold(drafts[half:], occasion, on)


def _item(run: BillingRun, draft: Draft, earlier: RunItem | None, bill: Bill | None = None) -> RunItem:
    hold = draft.hold
    unposted = Outcome.HELD if hold else Outcome.READY if draft.services else Outcome.NOT_DUE
    return RunItem(
        # The same id, so that an open page still finds it.
        pk=earlier.pk if earlier else None,
        run_id=run.pk,
        account_id=draft.account_id,
        outcome=Outcome.POSTED if bill else unposted,
        bill_id=bill.pk if bill else None,
        total=draft.total if draft.is_priced else None,
        last_total=draft.last_total,
        estimated=draft.estimated,
        fingerprint=draft.fingerprint,
        services=len(draft.services) + draft.unpriced,
        services_left_off=len(draft.left_off),
        left_off="\n".join(draft.left_off),
        hold_kind=hold.kind if hold else "",
        reason=str(hold or ""),
        held_service_id=hold.service.pk if hold and hold.service else None,
        held_read_id=hold.read.pk if hold and hold.read else None,
        accepted_fingerprint=earlier.accepted_fingerprint if earlier else "",
        to_estimate=earlier.to_estimate if earlier else [],
    )
