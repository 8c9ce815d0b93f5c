"""Taking an application for a connection, at a parcel with no service or for a service that is there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q

from accounts.addresses import add_premises
from accounts.availability import insist_on_terms
from accounts.locking import lock
from accounts.meter_exchange import meter_at
from accounts.models.services import Premises, Service
from accounts.water_services import water_services
from billing.applying import Filing, apply
from billing.connections import terms
from billing.connections.checks import check_request
from billing.connections.ending import end_connection
from billing.connections.ordering import order_connection, service_attributes
from billing.connections.progress import KEY, ask_staff, at_stage, move_on
from billing.connections.queue import join_queue, lock_queue
from billing.connections.terms import BadConnection, insist_on
from billing.models.connections import OPEN, Connection, Kind, Stage, Use
from billing.models.moves import Application, RequestedService
from billing.models.unserved_lots import Discontinuance
from billing.moves import lock_premises
from rates.models.schedules import Commodity, Metering
from rates.policy import Policy

STANDARD_SIZE = "5/8"
_APPLIED_AS: dict[str, str] = {Use.SINGLE: Application.Use.SINGLE, Use.DWELLINGS: Application.Use.MASTER_METERED}


@transaction.atomic
def apply_to_connect(
    connection: Connection, place: Premises, filing: Filing, today: date, **papers: object
) -> Connection:
    """Opens the owner's account. `filing` names the applicants, and `papers` are the application's own fields."""
    policy = Policy()
    insist_on(terms.CONNECTION_FEE, "new connections", policy, today)
    capacity = lock_queue(place.water_system)
    if earlier := Connection.objects.filter(key=connection.key).first():
        return earlier
    premises = connection.premises = _known_parcel(place)
    connection.water_system = premises.water_system
    lock_premises(premises)
    _insist_on_one_application(premises)
    _follow_former_service(connection, policy, today)
    check_request(connection, policy, today)
    application = Application(
        key=f"{KEY}{connection.key}",
        premises=premises,
        start_date=today,
        occupancy=Application.Occupancy.OWNER,
        use=_APPLIED_AS.get(connection.use, Application.Use.COMMERCIAL),
        **papers,
    )
    request = RequestedService(schedule=connection.schedule, attributes=service_attributes(connection))
    connection.application = apply(application, replace(filing, requests=[(request, None)]), today)
    connection.account = connection.application.account
    connection.save()
    if capacity:
        join_queue(connection, capacity, today)
    return connection


def kind_for(service: Service, policy: Policy, on: date) -> Kind | None:
    """What can be applied for at a service that is there."""
    schedule = service.schedule
    if service.end_date or schedule.commodity != Commodity.WATER:
        return None
    if schedule.code == policy.optional(terms.READY_TO_SERVE, on):
        return Kind.START_WATER
    if service.installation:
        return Kind.LARGER if policy.optional(terms.FACILITY_FEE, on) else None
    return Kind.NEW if schedule.metering != Metering.NONE and policy.enabled(terms.METER_ON_SALE, on) else None


def draft_for(service: Service, kind: Kind, today: date) -> Connection:
    """An unsaved application that starts from the service as it is."""
    last = service.connections.filter(stage=Stage.CONNECTED).last() or Connection()
    return Connection(
        kind=kind,
        service=service,
        account=service.account,
        premises=service.premises,
        water_system=service.premises.water_system or service.schedule.water_system,
        received_date=today,
        schedule=service.schedule,
        meter_size=service.meter_size or STANDARD_SIZE,
        former_meter_size=service.meter_size if kind == Kind.LARGER else "",
        use=last.use,
        dwellings=last.dwellings,
        former_dwellings=last.dwellings,
        has_meter_box=kind == Kind.LARGER,
    )


@transaction.atomic
def apply_at_service(connection: Connection, service: Service, today: date) -> Connection:
    """`connection` is from `draft_for`. Starting water on a ready-to-serve lot is free, so it is ordered at once."""
    lock(service.account)
    if earlier := Connection.objects.filter(key=connection.key).first():
        return earlier
    policy, service = Policy(), Service.objects.get(pk=service.pk)
    if kind_for(service, policy, today) != connection.kind:
        raise BadConnection(f"That cannot be applied for at {service}.")
    _insist_on_one_application(service.premises)
    check_request(connection, policy, today)
    service.schedule = connection.schedule
    insist_on_terms(service, today, new_installation=False)
    connection.save()
    if connection.kind == Kind.START_WATER:
        move_on(connection, Stage.PAID)
        order_connection(connection, today)
    return connection


@transaction.atomic
def amend(connection: Connection, changes: Mapping[str, Any], today: date) -> None:
    """Change what is asked for. The applicant, the parcel and the place in the queue stay as they are."""
    at_stage(connection, Stage.QUEUED, Stage.QUOTING)
    for name, value in changes.items():
        setattr(connection, name, value)
    if connection.kind == Kind.REACTIVATION:
        connection.former_dwellings = connection.dwellings
    check_request(connection, Policy(), today)
    connection.save()
    if connection.application:
        connection.application.requests.update(attributes=service_attributes(connection))


def meter_sold_lots(application: Application, services: Sequence[Service], today: date) -> None:
    """A non-metered lot that has a new owner gets a meter, at that owner's cost."""
    if application.agreement_id or not application.is_owners or not Policy().enabled(terms.METER_ON_SALE, today):
        return
    for service in services:
        former, schedule = service.request.former, service.schedule
        sold = former and former.account.customer_id != service.account.customer_id
        unmetered = schedule.commodity == Commodity.WATER and schedule.metering == Metering.OPTIONAL
        if sold and unmetered and not meter_at(service):
            for sellers in service.premises.connections.filter(stage__in=OPEN):
                end_connection(sellers, "The lot was sold.", today)
            connection = draft_for(service, Kind.SOLD_LOT, today)
            connection.key = f"sold-lot:{service.pk}"
            connection.save()
            ask_staff(connection, "cost", "Quote the meter for a lot that was sold", "Enter its cost.", today)


def _known_parcel(place: Premises) -> Premises:
    if not place.parcel:
        raise BadConnection("Enter the parcel number. Each parcel needs its own application.", field="parcel")
    if place.water_system is None:
        raise BadConnection("Choose the water system.", field="water_system")
    premises = Premises.objects.filter(parcel__iexact=place.parcel).order_by("pk").first() or add_premises(place)
    if premises.parcel and premises.parcel.casefold() != place.parcel.casefold():
        raise BadConnection(f"{premises} is on record as parcel {premises.parcel}.", field="parcel")
    if premises.street.casefold() != place.street.casefold():
        raise BadConnection(f"Parcel {premises.parcel} is on record as {premises}.", field="street")
    if premises.water_system not in (None, place.water_system):
        raise BadConnection(f"{premises} is in the {premises.water_system} water system.", field="water_system")
    premises.parcel, premises.water_system = place.parcel, place.water_system
    premises.save()
    return premises


def _insist_on_one_application(premises: Premises) -> None:
    same = Q(premises=premises) | Q(premises__parcel__iexact=premises.parcel) & ~Q(premises__parcel="")
    if other := Connection.objects.filter(same, stage__in=OPEN).first():
        raise BadConnection(f"{other.account.customer} has an open application for this parcel: {other}.")


def _follow_former_service(connection: Connection, policy: Policy, today: date) -> None:
    """A place that has had water is either idle, or was cut off for good, or needs no new connection."""
    there = water_services().filter(premises=connection.premises)
    if in_use := there.filter(end_date=None).first():
        raise BadConnection(f"This parcel has water service already, on account {in_use.account}.")
    last = connection.former_service = there.last()
    if last is None or Discontinuance.objects.filter(service=last).exists():
        connection.unpaid_since = None
        return
    if not policy.enabled(terms.IDLE_SERVICE, today):
        raise BadConnection("This parcel is connected already. Use “Start service” for whoever is there now.")
    connection.kind = Kind.REACTIVATION
    connection.unpaid_since = connection.unpaid_since or last.end_date
    connection.former_meter_size = last.meter_size or connection.meter_size
    connection.former_dwellings = connection.dwellings
