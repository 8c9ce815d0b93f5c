"""A stack of stubs and checks, keyed one after another and posted together once it meets its control total."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.utils import timezone

from accounts.locking import lock_accounts
from billing.ledger import insist_on_open_month
from billing.models.payments import Batch, BatchItem, Payment
from billing.payments import (
    BadPayment,
    Gifts,
    left_for_account,
    record_gifts,
    record_payments,
    refuse_card_number,
)
from core.figures import count, long_date
from core.money import ZERO, Money, dollars, total, usd
from core.refusals import Refusal


class BatchPosted(Refusal):
    pass


class OffControl(Refusal):
    pass


@dataclass(frozen=True)
class Progress:
    batch: Batch
    entered: Money
    items: int

    @property
    def to_go(self) -> Money:
        return self.batch.control_total - self.entered

    @property
    def mismatch(self) -> str:
        """Why it cannot be posted. Blank if it can."""
        if self.to_go:
            side = "under" if self.to_go > ZERO else "over"
            return f"The payments come to {dollars(self.entered)}, {dollars(abs(self.to_go))} {side} the control total."
        if self.batch.control_count not in (None, self.items):
            return f"It has {count(self.items, 'payment')}, and should have {self.batch.control_count}."
        return ""


def progress(batch: Batch) -> Progress:
    amounts = list(batch.items.values_list("received", flat=True))
    return Progress(batch, total(amounts), len(amounts))


@transaction.atomic
def save_batch(batch: Batch, today: date) -> Batch:
    """Start a batch, or correct its control figures."""
    if batch.pk:
        _open(batch)
    elif first := Batch.objects.filter(key=batch.key).first():
        return first
    if batch.date > today:
        raise BadPayment(f"{long_date(batch.date)} is in the future.", field="date")
    insist_on_open_month(batch.date)
    batch.save()
    return batch


@transaction.atomic
def add_item(item: BatchItem, gifts: Gifts) -> BatchItem:
    batch = _open(item.batch)
    if first := BatchItem.objects.filter(key=item.key).first():
        return first
    left_for_account(item.received, gifts)
    refuse_card_number(item.method, item.reference)
    same = {"account": item.account, "received": item.received.amount, "reference": item.reference}
    if item.reference and batch.items.filter(**same).exists():
        raise BadPayment("That payment is already in this batch.", field="reference")
    _refuse_if_recorded(item)
    item.gifts = {code: str(amount.amount) for code, amount in gifts.items()}
    item.save()
    return item


@transaction.atomic
def remove_item(item: BatchItem) -> None:
    _open(item.batch)
    item.delete()


@transaction.atomic
def discard_batch(batch: Batch) -> None:
    _open(batch).delete()


@transaction.atomic
def post_batch(batch: Batch, today: date) -> Batch:
    """Posting it again changes nothing."""
    batch = _locked(batch)
    if batch.posted_at:
        return batch
    if mismatch := progress(batch).mismatch:
        raise OffControl(mismatch)
    items = list(batch.items.select_related("account"))
    lock_accounts(item.account_id for item in items)
    for item in items:
        _refuse_if_recorded(item)
    for item, payment in zip(items, record_payments(map(_payment, items), today), strict=True):
        record_gifts(payment, {code: usd(amount) for code, amount in item.gifts.items()})
    batch.posted_at = timezone.now()
    batch.save()
    return batch


def _locked(batch: Batch) -> Batch:
    found = Batch.objects.select_for_update(no_key=True).filter(pk=batch.pk).first()
    if found is None:
        raise Refusal(f"{batch} has been discarded.")
    return found


def _open(batch: Batch) -> Batch:
    batch = _locked(batch)
    if batch.posted_at:
        raise BatchPosted(f"{batch} has been posted, and cannot be changed.")
    return batch


def _refuse_if_recorded(item: BatchItem) -> None:
    """A stack that is keyed a second time shows by its check numbers."""
    if not item.reference:
        return
    paid = Payment.objects.standing().filter(account=item.account, method=item.method, reference=item.reference)
    for earlier in paid:
        if earlier.received == item.received:
            raise BadPayment(
                f"Account {item.account.number} already has that payment, number {item.reference}: {earlier}.",
                field="reference",
            )


def _payment(item: BatchItem) -> Payment:
    return Payment(
        key=f"batch:{item.key}",
        batch=item.batch,
        account_id=item.account_id,
        date=item.batch.date,
        amount=item.received - item.given,
        method=item.method,
        reference=item.reference,
    )
