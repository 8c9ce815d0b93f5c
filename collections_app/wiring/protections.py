from collections.abc import Collection, Iterator
from datetime import date

from accounts.models.customers import Account
from assistance.holds import AFTER_HOLD
from billing.autopay.drafts import DRAFT_HOLDS
from billing.move_hooks import ARRANGED
from billing.prepay.enrollment import PREPAY_BARS
from collections_app.models.arrangements import Arrangement
from collections_app.models.protections import Dispute
from collections_app.protections import medical  # noqa: F401  Declares its settings.
from collections_app.shutoff.withdrawal import withdraw_barred_orders


def is_arranged(account: Account, today: date) -> bool:
    return account.arrangements.filter(status=Arrangement.Status.STANDING).exists()


def hold_bank_drafts(account_ids: Collection[int], today: date) -> dict[int, str]:
    """Auto Pay takes the whole amount due, which is more than these customers have been asked for."""
    arranged = Arrangement.objects.filter(account__in=account_ids, status=Arrangement.Status.STANDING)
    disputed = Dispute.objects.filter(account__in=account_ids, decided_date=None, amount__gt=0)
    holds = dict.fromkeys(arranged.values_list("account", flat=True), "It is on a payment arrangement.")
    return holds | dict.fromkeys(disputed.values_list("account", flat=True), "Part of the bill is disputed.")


def hold_collection(account: Account, today: date) -> None:
    withdraw_barred_orders(today, [account.pk])


def bars_to_prepay(account: Account, today: date) -> Iterator[str]:
    if is_arranged(account, today):
        yield "It has a payment arrangement."
    if account.notices.standing().exists():
        yield "A disconnection notice stands."


DRAFT_HOLDS.add(hold_bank_drafts)
ARRANGED.add(is_arranged)
AFTER_HOLD.add(hold_collection)
PREPAY_BARS.add(bars_to_prepay)
