"""What a payment, a credit or a dishonor changes at once. It runs in the transaction that posted them."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from accounts.models.services import Disconnection
from billing.chart import GL
from billing.models.ledger import EntryKind, LedgerEntry
from collections_app.afterwards.agency import close_if_paid
from collections_app.afterwards.liens import flag_if_paid
from collections_app.afterwards.write_offs import recover
from collections_app.cases import CHUNK, Case, load_cases
from collections_app.models.arrangements import Arrangement
from collections_app.models.debts import Lien, Referral, WriteOff
from collections_app.models.notices import Ending, Notice
from collections_app.notices.ending import follow_the_ledger
from collections_app.protections.keeping import follow_dishonor, follow_payment
from collections_app.shutoff.reconnection import flag_if_ready
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from core.batches import batches


def follow_postings(entries: Sequence[LedgerEntry]) -> None:
    """For accounts that collections has never touched, this costs one query, and for plain charges none."""
    credited = {each.account_id for each in entries if each.account_id and each.credit_id == GL.RECEIVABLE}
    dishonored = {
        each.account_id: each.reverses.date
        for each in entries
        if each.account_id and each.debit_id == GL.RECEIVABLE and each.kind != EntryKind.BILL and each.reverses
    }
    for ids in batches(sorted(credited | dishonored.keys()), CHUNK):
        if followed := _in_collections(ids, reviving=dishonored.keys() & ids):
            on = max(each.date for each in entries)
            _follow(load_cases(followed, on), dishonored, on)


def _follow(cases: Sequence[Case], dishonored: Mapping[int, date], today: date) -> None:
    money = {case.account.pk: case.standing for case in cases}
    follow_the_ledger(money, today, taken_back=dishonored)
    warned = set(Referral.objects.open().filter(account__in=money).values_list("account", flat=True))
    liens = Lien.objects.filter(released_date=None, service__account__in=money).select_related("service")
    by_account = {case.account.pk: case for case in cases}
    for lien in liens:
        flag_if_paid(lien, by_account[lien.service.account_id])
    for pk, case in by_account.items():
        if pk in dishonored:
            follow_dishonor(case, dishonored[pk])
            continue
        follow_payment(case)
        flag_if_ready(case)
        recover(case)
        if pk in warned:
            close_if_paid(case)
    withdraw_barred_orders(today, money.keys())


def _in_collections(ids: Collection[int], *, reviving: Collection[int]) -> set[int]:
    off = Disconnection.objects.filter(on_date=None, cause=Disconnection.Cause.NONPAYMENT)
    unfinished = (Arrangement.Status.STANDING, Arrangement.Status.BROKEN)
    sources: tuple[tuple[QuerySet[Any], str, Collection[int]], ...] = (
        (Notice.objects.standing(), "account", ids),
        (Notice.objects.filter(ending=Ending.PAID), "account", reviving),
        (Arrangement.objects.filter(status__in=unfinished), "account", ids),
        (Arrangement.objects.all(), "account", reviving),
        (off, "service__account", ids),
        (Referral.objects.open(), "account", ids),
        (WriteOff.objects.all(), "account", ids),
        (Lien.objects.filter(released_date=None), "service__account", ids),
    )
    first, *rest = (
        rows.filter(**{f"{path}__in": among}).order_by().values_list(path, flat=True) for rows, path, among in sources
    )
    return set(first.union(*rest))
