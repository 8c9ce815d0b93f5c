"""Sending the crew, and starting the service when they report back or the payer reserves it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import date

from django.db import transaction

from accounts.meter_exchange import NewMeter, meter_at
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Service
from accounts.order_terms import BadOrder, Workdays, start_of
from accounts.orders import Attempt, Completion, place_order, reschedule_order, withdraw_order
from billing.application_terms import Condition, conditions
from billing.connections.late_comers import issue_rebates
from billing.connections.progress import KEY, at_stage, move_on, settle_work
from billing.connections.sizing import traits_of
from billing.connections.terms import CONNECT_MONTHS, READY_TO_SERVE, BadConnection, insist_on
from billing.construction_water import unpaid_fines
from billing.models.connections import Connection, Kind, Stage
from billing.models.moves import Application
from billing.moves import carry_on
from core.figures import long_date
from rates.models.schedules import Schedule
from rates.policy import MissingFigure, Policy

NOT_CONNECTED = "The water connection has not been made."


def hold_service(application: Application, today: date) -> Iterator[str]:
    """The application that a connection files starts no service ahead of it."""
    if application.key.startswith(KEY):
        ready = Connection.objects.filter(application=application, stage__in=(Stage.RESERVED, Stage.CONNECTED))
        if not ready.exists():
            yield NOT_CONNECTED


def waiting_for(connection: Connection, today: date) -> list[Condition]:
    """What the crew's order waits for, apart from payment."""
    application = connection.application
    asked = conditions(application, today) if application and application.status == Application.Status.WAITING else []
    fines = unpaid_fines(connection.account.customer, today) if connection.kind == Kind.NEW else []
    return [*(each for each in asked if each.text != NOT_CONNECTED), *map(Condition, fines)]


def order_when_ready(connection: Connection, today: date) -> None:
    """An order that staff withdrew is theirs to place again."""
    if connection.order_id is None and not waiting_for(connection, today):
        order_connection(connection, today)


@transaction.atomic
def order_connection(connection: Connection, today: date, day: date | None = None) -> ServiceOrder:
    at_stage(connection, Stage.PAID, Stage.RESERVED)
    if pending := connection.pending_order:
        raise BadConnection(f"That is already ordered: order {pending.pk}, for {long_date(pending.scheduled_date)}.")
    if unmet := waiting_for(connection, today):
        raise BadConnection(" ".join(condition.text for condition in unmet))
    service, keys = connection.service, f"{KEY}{connection.pk}:"
    kind = OrderKind.NEW_CONNECTION
    if service and meter_at(service):
        kind = OrderKind.OTHER if service.meter_size == connection.meter_size else OrderKind.EXCHANGE
    agreed = connection.install_date if connection.arrangement else None
    order = ServiceOrder(
        key=f"{keys}{ServiceOrder.objects.filter(key__startswith=keys).count()}",
        account=connection.account,
        premises=connection.premises,
        service=service,
        kind=kind,
        scheduled_date=day or Workdays.load(kind, today).first(agreed or today),
        instructions=_instructions(connection, today),
    )
    connection.order, connection.hold = place_order(order, start_of(today)), ""
    connection.save()
    settle_work(connection, "It is ordered.", "held:")
    return connection.order


def call_off(connection: Connection, reason: str, today: date) -> None:
    if order := connection.pending_order:
        withdraw_order(order, reason, today)
    connection.order = None


@transaction.atomic
def arrange_installation(connection: Connection, day: date, arrangement: str, today: date) -> None:
    """The customer and the utility have agreed in writing on another day."""
    at_stage(connection, Stage.QUOTING, Stage.INVOICED, Stage.PAID)
    if day < today:
        raise BadConnection(f"{long_date(day)} has passed.", field="day")
    Workdays.load(OrderKind.NEW_CONNECTION, today).check(day, "day")
    connection.install_date, connection.arrangement = day, arrangement
    connection.save()
    settle_work(connection, "Another day was agreed.", "overdue:")
    if order := connection.pending_order:
        reschedule_order(order, day, start_of(today))


def reserved_from(connection: Connection, today: date) -> date:
    """One who let the last day pass pays from that day."""
    return min(today, connection.last_date or today)


@transaction.atomic
def reserve(connection: Connection, today: date) -> None:
    """Start the basic monthly fee, with no meter."""
    insist_on(CONNECT_MONTHS, "reserved connections", Policy(), today)
    at_stage(connection, Stage.PAID, Stage.EXPIRED)
    if connection.application is None:
        raise BadConnection("This place pays the monthly fee already.")
    if unmet := waiting_for(connection, today):
        raise BadConnection(" ".join(condition.text for condition in unmet))
    call_off(connection, "The connection is reserved for later.", today)
    move_on(connection, Stage.RESERVED)
    _start_service(connection, connection.application, reserved_from(connection, today), None, today)
    issue_rebates(connection, today)


def bar_order(attempt: Attempt) -> Iterator[str]:
    if not attempt.order.key.startswith(KEY):
        return
    connection = Connection.objects.get(pk=attempt.order.key.split(":")[1])
    if connection.paid_date and attempt.day < connection.paid_date:
        yield f"The connection was not paid for until {long_date(connection.paid_date)}."
    if connection.stage != Stage.RESERVED and connection.last_date and attempt.day > connection.last_date:
        yield f"The last day to connect is {long_date(connection.last_date)}. After that it has to be reserved first."


def follow_order(order: ServiceOrder, done: Completion, today: date) -> None:
    if not order.key.startswith(KEY):
        return
    connection = Connection.objects.get(order=order)
    application, service = connection.application, connection.service
    if done.new_meter is None and order.kind != OrderKind.OTHER:
        if service or not Policy().optional(READY_TO_SERVE, today):
            raise BadOrder("Enter the meter that was put in.", field="new_number")
        connection.schedule = ready_to_serve_schedule(Policy(), today)
    connection.closed_date = done.date
    move_on(connection, Stage.CONNECTED)
    if service:
        service.schedule, service.meter_size = connection.schedule, connection.meter_size
        service.traits = {**service.traits, **traits_of(connection)}
        service.save()
    elif application:
        _start_service(connection, application, done.date, done.new_meter, today)
    issue_rebates(connection, today)


def follow_start(application: Application, services: Sequence[Service], today: date) -> None:
    if application.key.startswith(KEY):
        connection = Connection.objects.get(application=application)
        connection.service = services[0]
        connection.save(update_fields=["service"])
        # The new service succeeds the former one, which nobody else may now take over.
        application.requests.update(former=connection.former_service)


def ready_to_serve_schedule(policy: Policy, on: date) -> Schedule:
    code = policy.get(READY_TO_SERVE, on)
    if schedule := Schedule.objects.filter(code__iexact=code).first():
        return schedule
    raise MissingFigure(f"The setting “{READY_TO_SERVE.label}” names schedule {code}, and there is none.")


def service_attributes(connection: Connection) -> dict[str, object]:
    return {"meter_size": connection.meter_size, "traits": traits_of(connection)}


def _instructions(connection: Connection, today: date) -> str:
    parcel = f", parcel {connection.premises.parcel}" if connection.premises.parcel else ""
    lines = [f"{connection.get_kind_display()}{parcel}: a {connection.meter_size}-inch meter."]
    if connection.has_meter_box:
        lines.append("The meter box and service line are there already.")
    if connection.install_date:
        lines.append(f"It is due by {long_date(connection.install_date)}.")
    if connection.application_id and Policy().optional(READY_TO_SERVE, today):
        lines.append("If the owner wants no water yet, set no meter: the lot is then ready to serve.")
    return " ".join(lines)


def _start_service(
    connection: Connection, application: Application, day: date, meter: NewMeter | None, today: date
) -> None:
    if application.status != Application.Status.WAITING:
        raise BadConnection(f"The application for service has been {application.status}.")
    request = application.requests.get()
    request.schedule, request.attributes = connection.schedule, service_attributes(connection)
    request.meter, request.set_date = asdict(meter) if meter else {}, day
    request.save()
    application.start_date = day
    application.save(update_fields=["start_date"])
    carry_on(connection.premises, today)
    application.refresh_from_db()
    if application.hold:
        raise BadConnection(application.hold)
    connection.refresh_from_db()
