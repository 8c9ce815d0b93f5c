"""Ending a customer's services, and settling up: the deposit, the closing bill and the refund."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from django.db.models import Max, Q

from accounts.deceased import settle_succession
from accounts.handover import handover_day, registers_on, send_for_read
from accounts.meter_exchange import take_read
from accounts.models.customers import Account
from accounts.models.orders import OrderKind
from accounts.models.services import Disconnection, Service
from accounts.models.work import WorkItem
from accounts.opening import set_closed
from accounts.opt_out import ask_for_advanced_meter
from accounts.order_terms import standing_disconnection
from accounts.orders import withdraw_order
from accounts.work import raise_work
from billing.balances import each_standing
from billing.deposits import release_deposit
from billing.drafting.drafter import draft_accounts
from billing.drafting.drafts import Occasion
from billing.models.bills import BilledService, BillKind
from billing.models.credits import Refund
from billing.models.moves import Application, MoveOut
from billing.models.runs import HoldKind
from billing.move_hooks import AFTER_MOVE_OUT, BEFORE_CLOSING_BILL
from billing.posting import NothingToBill, bill_now
from billing.refunds import refundable, request_refund
from core.duties import Duty
from core.money import dollars
from core.refusals import Refusal

_STILL_WANTED = (Disconnection.Cause.REQUEST, Disconnection.Cause.HAZARD)


class BadMove(Refusal):
    pass


class HighClosingBill(Refusal):
    pass


def earliest_handover(service: Service) -> date:
    """Days that have been billed are not given to someone else."""
    billed = BilledService.objects.standing().filter(service=service).aggregate(through=Max("end_date"))["through"]
    metered = service.installations.aggregate(since=Max("installed_date"))["since"]
    return max(day for day in (service.start_date, service.converted_date, service.end_date, billed, metered) if day)


def end_what_is_ready(move: MoveOut, today: date) -> None:
    for service in move.services.filter(end_date=None):
        asked = max(move.date, earliest_handover(service))
        day = handover_day(service, asked)
        if day is None:
            send_for_read(service, asked, today, instructions="Final read for a move-out.")
        elif day <= today:
            end_service(service, day, today)
    if not move.services.filter(end_date=None).exists():
        move.status = MoveOut.Status.ENDED
        move.save(update_fields=["status"])


def end_service(service: Service, day: date, today: date) -> None:
    """`day` is one that `handover_day` gave."""
    if (installed := service.installation) and (final := registers_on(service, day)):
        take_read(installed, day, final, "Unchanged while off", today)
        installed.removed_date = day
        installed.save()
    service.end_date = day
    service.save(update_fields=["end_date"])
    # The meter may still have to be turned off, or on for the next occupant.
    switching = Q(kind=OrderKind.CONNECT) if standing_disconnection(service) else Q(cause__in=_STILL_WANTED)
    for order in service.orders.pending().exclude(switching).exclude(kind=OrderKind.OTHER):
        withdraw_order(order, "The customer has moved out.", today)
    if service.opted_out:
        ask_for_advanced_meter(service, "The customer has moved out.", today)


def settle(move: MoveOut, today: date) -> None:
    """A refusal, such as a held bill, is the caller's to roll back."""
    account = move.account
    for prepare in BEFORE_CLOSING_BILL:
        prepare(move, today)
    leaving = is_emptied(account)
    if leaving:
        release_deposits(account, today)
    if not move.high_bill_accepted:
        _question_high_bill(move, today)
    with suppress(NothingToBill):
        move.bill = bill_now(account, today)
    move.status = MoveOut.Status.SETTLED
    if leaving:
        close_account(account, today)
    for follow in AFTER_MOVE_OUT:
        follow(move, today)
    if leaving:
        move.refund = refund_credit(account, today, key=f"move-out:{move.pk}")
    move.save()


def is_emptied(account: Account) -> bool:
    """It has no service, and none is on its way."""
    coming = account.applications.filter(status=Application.Status.WAITING)
    return not (account.services.filter(end_date=None).exists() or coming.exists())


def release_deposits(account: Account, today: date) -> None:
    for deposit in account.deposits.standing():
        release_deposit(deposit, "The account has no more service.", today)


def close_account(account: Account, today: date) -> None:
    set_closed(account, today)
    settle_succession(account, "The account was closed.")


def refund_credit(account: Account, today: date, *, key: str) -> Refund | None:
    """A credit is refunded at once, unless a person has to decide where it goes."""
    if not (credit := refundable(account, today)):
        return None
    if doubts := " ".join(_reasons_to_keep(account, today)):
        title = f"Decide what to do with a credit of {dollars(credit)} on a closed account"
        raise_work([WorkItem(key=key, account=account, date=today, title=title, detail=doubts, duty=Duty.ADJUST)])
        return None
    return request_refund(account, today, reason="Credit left when the account closed.", by=None, key=key)


def _reasons_to_keep(account: Account, today: date) -> Iterable[str]:
    if any(holder.deceased_date for holder in account.holders):
        yield "A holder has died, so the refund is payable to the estate or to a survivor."
    for other, standing in each_standing(account.customer.accounts.exclude(pk=account.pk), today):
        if standing.past_due:
            yield f"The customer has {dollars(standing.past_due)} past due on account {other.number}, to set it off."


def _question_high_bill(move: MoveOut, today: date) -> None:
    """A closing bill is reviewed by nobody, so it gets the monthly run's check."""
    for draft in draft_accounts([move.account_id], Occasion.on(today, BillKind.CLOSING)):
        if draft.hold and draft.hold.kind == HoldKind.HIGH_BILL and draft.hold.service in list(move.services.all()):
            raise HighClosingBill(f"{draft.hold} Check the final read.")
