"""Starting the services that an application asks for."""

from datetime import date
from decimal import Decimal

from accounts.availability import admit
from accounts.handover import handover_day, registers_on, send_for_read
from accounts.landlords import agreement_at, end_agreement
from accounts.meter_exchange import NewMeter, Registers, install, meter_at, set_meter
from accounts.models.orders import OrderKind, OrderStatus, ServiceOrder
from accounts.models.services import Disconnection, Service
from accounts.models.work import WorkItem
from accounts.opening import address_of, readdress
from accounts.order_terms import Workdays, standing_disconnection, start_of
from accounts.orders import order_for, place_order, withdraw_order
from accounts.work import finish_work
from billing.application_terms import (
    BASE_READ_FEE,
    PAPERS_DAYS,
    SETUP_FEE,
    missing_papers,
    pays_setup_fee,
    planned_service,
    present_holder,
)
from billing.fees import charge_fee
from billing.models.moves import Application, MoveOut, RequestedService
from billing.move_hooks import AFTER_MOVE_IN
from billing.move_out import earliest_handover, end_service
from core.business_days import BusinessCalendar
from rates.models.schedules import Metering
from rates.policy import Policy

Occupancy = Application.Occupancy


def start_if_ready(request: RequestedService, today: date) -> None:
    """Start it, or else order the work that it waits for. The application's conditions have been met."""
    if request.former is None:
        _start_new(request, today)
    else:
        _take_over(request, present_holder(request.former), today)


def finish_application(application: Application, today: date) -> None:
    """All its services have started."""
    policy, account = Policy(), application.account
    services = list(Service.objects.filter(request__application=application))
    if pays_setup_fee(application, policy, today):
        charge_fee(account.pk, SETUP_FEE, today, key=f"setup:{application.pk}")
    if missing_papers(application, policy) and (days := policy.optional(PAPERS_DAYS, today)):
        moved_in = min(service.start_date for service in services)
        application.papers_due_date = BusinessCalendar.load().add(moved_in, days)
    if application.mail_follows:
        readdress(account, address_of(application.premises))
    _record_occupancy(application, today)
    application.status = Application.Status.STARTED
    application.save()
    for follow in AFTER_MOVE_IN:
        follow(application, services, today)


def order_key(request: RequestedService) -> str:
    """How the keys of its orders begin."""
    return f"application:{request.application_id}:{request.pk}:"


def _start_new(request: RequestedService, today: date) -> None:
    application = request.application
    day = request.set_date or application.start_date
    if request.schedule.metering == Metering.REQUIRED and not request.meter:
        why = f"Set a meter for {request.schedule.name}."
        order = ServiceOrder(account=application.account, premises=application.premises, instructions=why)
        order.kind = OrderKind.NEW_CONNECTION
        _order_once(request, order, today)
    elif day <= today:
        service = _start(request, day, today)
        if stored := request.meter:
            first = Registers(
                **{name: Decimal(shown) for name, shown in stored["registers"].items() if shown is not None}
            )
            meter = NewMeter(**stored | {"registers": first, "multiplier": Decimal(stored["multiplier"])})
            set_meter(service, day, None, meter, "Move", today)


def _take_over(request: RequestedService, former: Service, today: date) -> None:
    application = request.application
    off = standing_disconnection(former)
    if off and not application.leave_off:
        _order_once(request, order_for(former, OrderKind.CONNECT, today, account=application.account), today)
        return
    connected = ServiceOrder.objects.filter(key__startswith=order_key(request), status=OrderStatus.COMPLETED)
    connect_dates = filter(None, connected.values_list("closed_date", flat=True))
    asked = max(application.start_date, earliest_handover(former), *connect_dates)
    if not application.leave_off:
        _keep_on(former, asked, today)
    day = handover_day(former, asked)
    if day is None:
        fee = Policy().optional(BASE_READ_FEE, today) or ""
        send_for_read(former, asked, today, account=application.account, fee_code=fee, instructions="For a move-in.")
        return
    if day > today:
        return
    installed, first = meter_at(former), registers_on(former, day)
    if former.end_date is None:
        _move_out_for(application, former, day, today)
    service = _start(request, day, today)
    if installed and first:
        install(service, installed.meter, day, first, installed.multiplier)
    if off:
        # The new holder has defaulted on nothing, but the time off, and any hazard, still count.
        cause = off.cause if off.cause == Disconnection.Cause.HAZARD else Disconnection.Cause.REQUEST
        Disconnection.objects.create(service=service, cause=cause, off_date=off.off_date)
    for order in former.orders.pending().exclude(kind=OrderKind.OTHER):
        _pass_on(order, service, today)
    sought = WorkItem.objects.filter(key__startswith=f"new-owner:{former.pk}:")
    finish_work(sought.values_list("key", flat=True), f"Account {application.account.number} took the service.")


def _pass_on(order: ServiceOrder, successor: Service, today: date) -> None:
    """A hazard is the address's. Any other order was the last holder's."""
    if order.cause == Disconnection.Cause.HAZARD:
        order.service, order.account = successor, successor.account
        order.save()
    else:
        withdraw_order(order, "The service has a new holder.", today)


def _start(request: RequestedService, day: date, today: date) -> Service:
    service = planned_service(request, day)
    service.save()
    admit(service, today, new_installation=request.former_id is None)
    request.former = request.former and present_holder(request.former)
    request.service = service
    request.save()
    return service


def _order_once(request: RequestedService, order: ServiceOrder, today: date) -> None:
    """An order that was withdrawn is placed again, as long as the application stands."""
    earlier = ServiceOrder.objects.filter(key__startswith=order_key(request))
    if not earlier.pending().exists():
        application = request.application
        order.key, order.inspection = f"{order_key(request)}{earlier.count()}", application.inspection
        order.scheduled_date = Workdays.load(OrderKind.CONNECT, today).first(application.start_date)
        place_order(order, start_of(today))


def _keep_on(former: Service, day: date, today: date) -> None:
    """Nobody is turned off at the last occupant's request on or after the day that they take over."""
    asked_off = former.orders.pending().filter(kind=OrderKind.DISCONNECT, cause=Disconnection.Cause.REQUEST)
    for order in asked_off.filter(scheduled_date__gte=day):
        withdraw_order(order, "Someone is moving in.", today)


def _move_out_for(application: Application, former: Service, day: date, today: date) -> None:
    if not former.move_outs.filter(status=MoveOut.Status.WAITING).exists():
        key = f"application:{application.pk}:{former.account_id}:{day}"
        move, _ = former.account.move_outs.get_or_create(key=key, defaults={"date": day, "entered_date": today})
        move.services.add(former)
    end_service(former, day, today)


def _record_occupancy(application: Application, today: date) -> None:
    """An agreement with the last owner ends with a sale."""
    premises, customer = application.premises, application.account.customer
    premises.has_tenant = application.occupancy in (Occupancy.TENANT, Occupancy.LANDLORD)
    if application.occupancy in (Occupancy.OWNER, Occupancy.LANDLORD):
        premises.owner = customer
        if (agreement := agreement_at(premises)) and agreement.owner != customer:
            end_agreement(agreement, today)
    premises.save(update_fields=["has_tenant", "owner"])
