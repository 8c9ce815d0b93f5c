"""What follows from a PrePay balance: a warning when it is low, off at zero, and on again with credit."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet

from accounts.locking import lock_accounts
from accounts.mail.letters import Letter, send_letters
from accounts.models.customers import Account
from accounts.models.documents import Channel
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Disconnection, Service
from accounts.orders import OrderBarred, order_for, place_order, withdraw_order
from billing.balances import balance_column
from billing.chart import GL
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.prepay import PrePay
from billing.prepay.terms import LEAST_CREDIT, LOW_CREDIT, on_prepay
from core.money import usd
from rates.policy import Policy

NONPAYMENT = Disconnection.Cause.NONPAYMENT


def prepay_accounts() -> QuerySet[Account]:
    """Each has `credit`, which is below zero when the account owes."""
    enrolled = PrePay.objects.current().values("account")
    return Account.objects.filter(pk__in=enrolled).annotate(credit=-balance_column())


def warn_of_low_credit(today: date) -> int:
    """Once for each payment, so that a customer is not emailed daily."""
    if not PrePay.objects.current().exists():
        return 0
    low = _with_credit(credit__lt=Policy().get(LOW_CREDIT, today).amount).exclude(customer__email="")
    letters = [
        Letter(
            account,
            "documents/prepay_low.txt",
            {"credit": usd(max(account.credit, 0))},
            kind="prepay-low",
            title="Your PrePay credit is low",
            key=f"prepay-low:{account.pk}:{account.last_payment}",
            channel=Channel.EMAIL,
        )
        for account in low.select_related("customer").annotate(last_payment=Max("payments"))
    ]
    return len(send_letters(letters, today))


def order_disconnections(now: datetime) -> int:
    """For accounts with no credit left. The shut-off check bars any that may not be done, until it may."""
    empty = _with_credit(credit__lte=0).filter(prepay__end_date=None, prepay__charged_date__gte=now.date())
    turned_off = Disconnection.objects.filter(on_date=None).values("service")
    ordered = ServiceOrder.objects.pending().filter(kind=OrderKind.DISCONNECT, service__isnull=False).values("service")
    services = _switchable(empty.values("pk")).exclude(pk__in=turned_off).exclude(pk__in=ordered)
    return sum(_order_disconnection(service, now) for service in services)


def follow_credits(entries: Sequence[LedgerEntry], now: datetime) -> None:
    """Credit withdraws a disconnection at once, and enough of it orders the reconnection."""
    credited = {e.account_id for e in entries if e.account_id and e.credit_id == GL.RECEIVABLE and _is_new_credit(e)}
    enrolled = on_prepay(credited)
    if not enrolled:
        return
    credit = dict(_with_credit(pk__in=enrolled).values_list("pk", "credit"))
    withdraw_disconnections([pk for pk in enrolled if credit[pk] > 0], "The account is in credit again.", now.date())
    least = Policy().get(LEAST_CREDIT, now.date()).amount
    off = Disconnection.objects.filter(on_date=None, cause=NONPAYMENT).values("service")
    ordered = ServiceOrder.objects.pending().filter(kind=OrderKind.RECONNECT, service__isnull=False).values("service")
    waiting = _switchable([pk for pk in enrolled if credit[pk] >= least]).filter(pk__in=off).exclude(pk__in=ordered)
    for service in waiting:
        order = order_for(service, OrderKind.RECONNECT, now.date(), remote=True, urgent=True, fee_waiver="PrePay")
        with suppress(OrderBarred):  # The payment stands, and the account page shows that the service is off.
            place_order(order, now)


def withdraw_disconnections(account_ids: Iterable[int], reason: str, today: date) -> None:
    pending = ServiceOrder.objects.pending().filter(kind=OrderKind.DISCONNECT, cause=NONPAYMENT)
    for order in pending.filter(account__in=list(account_ids)):
        withdraw_order(order, reason, today)


def _is_new_credit(entry: LedgerEntry) -> bool:
    """Daily charges are credited only for a moment, while the month's bill takes their place."""
    return entry.kind not in (EntryKind.PREPAY, EntryKind.BILL)


def _with_credit(**conditions: object) -> QuerySet[Any]:
    return prepay_accounts().filter(**conditions)


def _switchable(account_ids: Iterable[object]) -> QuerySet[Service]:
    return Service.objects.filter(
        account__in=account_ids,
        end_date=None,
        installations__removed_date=None,
        installations__meter__remote_switch=True,
    ).select_related("account", "premises", "schedule")


@transaction.atomic
def _order_disconnection(service: Service, now: datetime) -> bool:
    lock_accounts([service.account_id])
    if not _with_credit(pk=service.account_id, credit__lte=0).exists():
        return False
    terms = {"cause": NONPAYMENT, "remote": True, "urgent": True, "instructions": "The PrePay credit is used up."}
    with suppress(OrderBarred):
        place_order(order_for(service, OrderKind.DISCONNECT, now.date(), **terms), now)
        return True
    return False
