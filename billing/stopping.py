"""A customer's request to stop service, and what staff can do while it is unfinished."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.db.models import Q

from accounts.handover import give_read, registers_on
from accounts.landlords import agreement_at
from accounts.locking import lock
from accounts.meter_exchange import Registers
from accounts.models.customers import Account
from accounts.models.meters import Installation
from accounts.models.orders import OrderKind, ServiceOrder, ServiceOrderQuerySet
from accounts.models.services import Disconnection, Premises, Service
from accounts.models.work import WorkItem
from accounts.opening import readdress
from accounts.order_terms import Workdays, standing_disconnection, start_of
from accounts.orders import order_for, place_order, withdraw_order
from accounts.tenant_notice import earliest_shut_off
from accounts.work import finish_work, raise_work
from billing.models.bills import Basis, BilledService
from billing.models.moves import UNFINISHED, MoveOut
from billing.move_out import BadMove, earliest_handover
from billing.moves import carry_on, hold_key, lock_premises, waiting_requests
from billing.terms import ROLLOVER_PERCENT
from core.figures import long_date, number
from rates.models.schedules import Commodity
from rates.policy import Policy


@dataclass(frozen=True)
class Stop:
    """What the customer asks for."""

    key: str
    date: date
    # Each service, with its final read if that is known already.
    services: Mapping[Service, Registers | None]
    turn_off: bool = True
    # A tenant who is not the customer goes on living there.
    tenant_stays: bool = False
    forwarding: Mapping[str, str] = field(default_factory=dict)


@transaction.atomic
def stop_service(account: Account, stop: Stop, today: date) -> MoveOut:
    move = enter_move_out(account, stop, today)
    carry_on_move_out(move, today)
    return move


def enter_move_out(account: Account, stop: Stop, today: date) -> MoveOut:
    lock(account)
    if earlier := MoveOut.objects.filter(key=stop.key).first():
        return earlier
    if not stop.services:
        raise BadMove("Choose at least one service to stop.")
    move = MoveOut.objects.create(key=stop.key, account=account, date=stop.date, entered_date=today)
    for service, final in stop.services.items():
        service.refresh_from_db()
        _check_stop(account, service, stop.date)
        move.services.add(service)
        if final:
            record_move_read(service, stop.date, final, today)
        service.premises.has_tenant = stop.tenant_stays
        service.premises.save(update_fields=["has_tenant"])
        _leave(move, service, stop, today)
    if stop.forwarding:
        readdress(account, stop.forwarding)
    return move


def carry_on_move_out(move: MoveOut, today: date) -> None:
    for premises in Premises.objects.filter(services__move_outs=move).distinct():
        carry_on(premises, today)
    move.refresh_from_db()


def record_move_read(service: Service, day: date, registers: Registers, today: date) -> None:
    if day > today:
        raise BadMove(f"Nobody knows yet what the meter will show on {long_date(day)}. Leave the read blank.")
    known = registers_on(service, day)
    if known and known.value != registers.value and _is_billed_from(service, day):
        raise BadMove(
            f"Billing has used a read of {number(known.value)} for {long_date(day)}. "
            "Leave the read blank to go by that one, or correct it and its bill first."
        )
    give_read(service, day, registers, today, rollover_share=Policy().get(ROLLOVER_PERCENT, today) / 100)


@transaction.atomic
def give_final_reads(move: MoveOut, finals: Mapping[Service, Registers], today: date, *, accept: bool = False) -> None:
    """Supply or correct its reads. Whoever has taken over starts from the corrected one."""
    _lock_unfinished(move)
    for service, final in finals.items():
        lock_premises(service.premises)
        service.refresh_from_db()
        record_move_read(service, service.end_date or max(move.date, earliest_handover(service)), final, today)
        _restart_successor(service, final)
    move.high_bill_accepted = accept
    move.save(update_fields=["high_bill_accepted"])
    carry_on_move_out(move, today)


@transaction.atomic
def cancel_move_out(move: MoveOut, reason: str, today: date) -> None:
    _lock_unfinished(move)
    if move.services.exclude(end_date=None).exists():
        raise BadMove("Service has already ended. Start it again instead.")
    for order in orders_of(move).pending():
        withdraw_order(order, f"The move-out was cancelled: {reason}", today)
    move.status, move.hold = MoveOut.Status.CANCELLED, ""
    move.save()
    finish_work([hold_key(move), *(_owner_key(move, service) for service in move.services.all())], reason)


def orders_of(move: MoveOut) -> ServiceOrderQuerySet:
    asked = Q(kind=OrderKind.READ) | Q(kind=OrderKind.DISCONNECT, cause=Disconnection.Cause.REQUEST)
    theirs = ServiceOrder.objects.filter(account=move.account_id, service__move_outs=move)
    return theirs.filter(asked, created_at__gte=move.created_at)


def _is_billed_from(service: Service, day: date) -> bool:
    billed = BilledService.objects.standing().filter(service=service, end_date=day, basis=Basis.ACTUAL)
    return billed.exists() or service.installations.filter(installed_date=day).exists()


def _lock_unfinished(move: MoveOut) -> None:
    lock(move.account)
    move.refresh_from_db()
    if move.status not in UNFINISHED:
        raise BadMove(f"This move-out is {move.get_status_display().lower()}.")


def _check_stop(account: Account, service: Service, day: date) -> None:
    if service.account_id != account.pk or service.end_date:
        raise BadMove(f"{service} is not in use on this account.")
    if leaving := service.move_outs.filter(status=MoveOut.Status.WAITING).first():
        raise BadMove(f"{service} is already to stop on {long_date(leaving.date)}.")
    if day < (earliest := earliest_handover(service)):
        raise BadMove(f"{service} cannot stop before {long_date(earliest)}: it is billed up to then.", field="date")


def _leave(move: MoveOut, service: Service, stop: Stop, today: date) -> None:
    """Under a landlord's agreement the service stays on. Otherwise it is turned off, if asked."""
    premises = service.premises
    agreement = agreement_at(premises)
    if agreement and agreement.owner_id != move.account.customer_id:
        return
    if service.schedule.owner_only:
        title = f"Find the new owner of {premises.street}"
        detail = f"{service.schedule.name} is billed to whoever owns the lot, from {long_date(stop.date)}."
        raise_work(
            [WorkItem(key=_owner_key(move, service), account=move.account, date=today, title=title, detail=detail)]
        )
    takers = waiting_requests().filter(former=service, application__start_date__lte=stop.date)
    switchable = service.schedule.commodity != Commodity.SEWER and not standing_disconnection(service)
    if not stop.turn_off or not switchable or takers.exists():
        return
    if service.orders.pending().filter(cause=Disconnection.Cause.REQUEST).exists():
        return
    day = Workdays.load(OrderKind.DISCONNECT, today).first(max(stop.date, earliest_shut_off(premises, today) or today))
    order = order_for(service, OrderKind.DISCONNECT, day, cause=Disconnection.Cause.REQUEST, instructions="Move-out.")
    place_order(order, start_of(today))


def _restart_successor(former: Service, final: Registers) -> None:
    successors = Installation.objects.filter(service__request__former=former)
    for installed in successors.filter(installed_date=former.end_date) if former.end_date else ():
        if BilledService.objects.standing().filter(service=installed.service_id).exists():
            raise BadMove("The next occupant has been billed from this read. Correct that bill as well, by rebilling.")
        installed.initial_read, installed.initial_kvarh = final.value, final.kvarh
        installed.initial_received = final.received
        installed.save()


def _owner_key(move: MoveOut, service: Service) -> str:
    return f"new-owner:{service.pk}:{move.pk}"
