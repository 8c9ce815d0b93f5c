"""Carries the moves at an address as far as they can go.

A move waits for its day, its read, a crew or a condition. Whatever may have supplied one calls `carry_on`:
a form, a completed order, the daily job. It is safe to repeat.
"""

from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from functools import partial

from django.db import transaction
from django.db.models import Q, QuerySet

from accounts.landlords import agreement_at
from accounts.locking import lock, lock_accounts
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.landlords import LandlordAgreement
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Premises, Service
from accounts.models.work import WorkItem
from accounts.opening import address_of, open_account, set_closed
from accounts.order_terms import BadOrder
from accounts.orders import Completion
from accounts.work import finish_work, raise_work
from billing.application_terms import conditions
from billing.models.moves import UNFINISHED, Application, MoveOut, RequestedService
from billing.move_in import finish_application, order_key, start_if_ready
from billing.move_out import end_what_is_ready, settle
from core.refusals import Refusal

Move = Application | MoveOut


@transaction.atomic
def carry_on(premises: Premises, today: date) -> None:
    lock_premises(premises)
    _start_applications(premises, today)
    for move in _move_outs(premises, MoveOut.Status.WAITING):
        _attempt(move, partial(end_what_is_ready, move, today), today)
    if _hand_back_to_landlord(premises, today):
        _start_applications(premises, today)
    for move in _move_outs(premises, MoveOut.Status.ENDED):
        _attempt(move, partial(settle, move, today), today)


def carry_on_everywhere(today: date) -> int:
    """Returns how many moves it finished."""
    waiting = Application.objects.filter(status=Application.Status.WAITING)
    moves = MoveOut.objects.filter(status__in=UNFINISHED)
    before = waiting.count() + moves.count()
    places = {*waiting.values_list("premises", flat=True), *moves.values_list("services__premises", flat=True)}
    for premises in Premises.objects.filter(pk__in=places):
        try:
            carry_on(premises, today)
        except Refusal as refusal:
            title = f"The moves at {premises.street} are held"
            raise_work([WorkItem(key=f"moves-held:{premises.pk}", date=today, title=title, detail=str(refusal))])
    return max(before - waiting.count() - moves.count(), 0)


def follow_order(order: ServiceOrder, done: Completion, today: date) -> None:
    if order.kind == OrderKind.NEW_CONNECTION:
        for request in waiting_requests().filter(application__premises=order.premises_id):
            if order.key.startswith(order_key(request)):
                if done.new_meter is None:
                    raise BadOrder("Enter the meter that was put in.", field="new_number")
                request.meter, request.set_date = asdict(done.new_meter), done.date
                request.save()
    carry_on(order.premises, today)


def lock_premises(premises: Premises) -> None:
    """The accounts of all who have had service there, or have asked for it."""
    served = premises.services.values_list("account_id", flat=True)
    lock_accounts([*served, *premises.applications.values_list("account_id", flat=True)])


def waiting_requests() -> QuerySet[RequestedService]:
    return RequestedService.objects.filter(application__status=Application.Status.WAITING, service=None)


def untaken(services: QuerySet[Service]) -> QuerySet[Service]:
    """Those that no later holder has taken over."""
    return services.exclude(pk__in=RequestedService.objects.exclude(service=None).exclude(former=None).values("former"))


def hold_key(move: Move) -> str:
    return f"move-held:{move._meta.model_name}:{move.pk}"


def _move_outs(premises: Premises, status: MoveOut.Status) -> list[MoveOut]:
    return list(MoveOut.objects.filter(services__premises=premises, status=status).distinct().order_by("pk"))


def _start_applications(premises: Premises, today: date) -> None:
    for application in premises.applications.filter(status=Application.Status.WAITING).order_by("start_date", "pk"):
        _attempt(application, partial(_start_application, application, today), today)


def _start_application(application: Application, today: date) -> None:
    if conditions(application, today):
        return
    waiting = application.requests.filter(service=None)
    for request in waiting.order_by("schedule__needs_primary_meter", "pk"):
        # A secondary meter starts no sooner than its primary.
        if not (request.schedule.needs_primary_meter and waiting.filter(schedule__needs_primary_meter=False).exists()):
            start_if_ready(request, today)
    if not waiting.exists():
        finish_application(application, today)


def _attempt(move: Move, step: Callable[[], None], today: date) -> None:
    """A refusal undoes the step, and is put before staff."""
    try:
        with transaction.atomic():
            step()
        hold = ""
    except Refusal as refusal:
        hold = str(refusal)
    move.refresh_from_db()
    if hold != move.hold:
        move.hold = hold
        move.save(update_fields=["hold"])
    if hold:
        item = {"title": f"A {move._meta.verbose_name} is held", "detail": hold, "url": move.get_absolute_url()}
        raise_work([WorkItem(key=hold_key(move), account_id=move.account_id, date=today, **item)])
    else:
        finish_work([hold_key(move)], "It went on.")


def _hand_back_to_landlord(premises: Premises, today: date) -> bool:
    """Apply, in the owner's name, for what a tenant has left and nobody is taking from that day."""
    if (agreement := agreement_at(premises)) is None:
        return False
    left = untaken(premises.services.filter(end_date__gte=agreement.signed_date))
    left = left.exclude(account__customer=agreement.owner).exclude(move_outs=None).order_by("end_date")
    spoken_for = waiting_requests().filter(application__premises=premises)
    services = [
        service
        for service in left
        if not spoken_for.filter(
            Q(application__start_date__lte=service.end_date) | Q(application__agreement=agreement), former=service
        ).exists()
    ]
    if services:
        _apply_for_landlord(agreement, services, today)
    return bool(services)


def _apply_for_landlord(agreement: LandlordAgreement, services: list[Service], today: date) -> None:
    if agreement.account is None:
        agreement.account = open_account(agreement.owner, address_of(agreement), today)
        agreement.save(update_fields=["account"])
    account, day = agreement.account, services[0].end_date or today
    lock(account)
    set_closed(account, None)
    key = f"agreement:{agreement.pk}:{services[0].pk}:{account.applications.count()}"
    application = Application.objects.create(
        key=key,
        account=account,
        premises=agreement.premises,
        agreement=agreement,
        date=today,
        start_date=day,
        occupancy=Application.Occupancy.VACANT,
        leave_off=True,
    )
    for service in services:
        application.requests.create(former=service, schedule=service.schedule)
    send_letter(
        account,
        "documents/back_to_landlord.html",
        {"agreement": agreement, "services": services, "since": day},
        kind="letter",
        title="Service is back in your name",
        on=today,
        key=key,
        channel=preferred_channel(account),
    )
