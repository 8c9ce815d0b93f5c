"""Under a moratorium, applications wait in order of receipt for connections to come free."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from billing.connections.invoicing import invoice_connection
from billing.connections.progress import ask_staff, at_stage, attempt, move_on, write
from billing.connections.terms import OFFER_DAYS, BadConnection, insist_on
from billing.models.connections import Connection, Stage, SystemCapacity
from rates.models.utility import WaterSystem
from rates.policy import Policy


def queue_of(system: WaterSystem | None) -> QuerySet[Connection]:
    return Connection.objects.filter(water_system=system, stage=Stage.QUEUED).order_by("received_date", "pk")


def place_in_queue(connection: Connection) -> int:
    day = connection.received_date
    ahead = Q(received_date__lt=day) | Q(received_date=day, pk__lt=connection.pk)
    return queue_of(connection.water_system).filter(ahead).count() + 1


def lock_queue(system: WaterSystem | None) -> SystemCapacity | None:
    """Taken before any account's lock. None if the system is under no moratorium."""
    capacity = SystemCapacity.objects.select_for_update().filter(water_system=system).first()
    return capacity if capacity and capacity.moratorium else None


def join_queue(connection: Connection, capacity: SystemCapacity, today: date) -> None:
    move_on(connection, Stage.QUEUED)
    make_offers(capacity, today)
    connection.refresh_from_db()
    if connection.stage == Stage.QUEUED:
        write(connection, "queued", "Your place in the queue for water", today, place=place_in_queue(connection))


@transaction.atomic
def change_capacity(system: WaterSystem, changes: Mapping[str, Any], today: date) -> None:
    """Enter a system's figures, or declare or lift its moratorium."""
    insist_on(OFFER_DAYS, "moratorium queue", Policy(), today)
    capacity, _ = SystemCapacity.objects.select_for_update().get_or_create(water_system=system)
    was_closed = bool(capacity.moratorium)
    for name, value in changes.items():
        setattr(capacity, name, value)
    if not capacity.moratorium:
        capacity.available = 0
    capacity.save()
    if capacity.moratorium and not was_closed:
        unprocessed = system.connections.filter(stage=Stage.QUOTING, offered_date=None).exclude(application=None)
        for connection in unprocessed:
            at_stage(connection, Stage.QUOTING)
            join_queue(connection, capacity, today)
    elif not capacity.moratorium:
        for connection in queue_of(system):
            at_stage(connection, Stage.QUEUED)
            move_on(connection, Stage.QUOTING)
            ask_staff(connection, f"lifted:{today}", "Invoice a connection", "The moratorium is lifted.", today)


@transaction.atomic
def release_connections(system: WaterSystem, many: int, today: date, *, key: str) -> list[Connection]:
    """Connections have come free. Returns the applications that were offered one."""
    if (capacity := lock_queue(system)) is None:
        raise BadConnection(f"{system} is under no moratorium, so it has no queue.")
    if capacity.release_key == key:
        return []
    capacity.available, capacity.release_key = capacity.available + many, key
    capacity.save()
    return make_offers(capacity, today)


def make_offers(capacity: SystemCapacity, today: date) -> list[Connection]:
    """One that cannot be invoiced yet keeps its connection, and its days to pay start with its invoice."""
    offered = list(queue_of(capacity.water_system)[: capacity.available])
    for connection in offered:
        at_stage(connection, Stage.QUEUED)
        connection.offered_date = today
        move_on(connection, Stage.QUOTING)
        attempt(connection, invoice_connection, today)
    capacity.available -= len(offered)
    capacity.save()
    return offered
