"""New connections, idle service and construction water."""

from datetime import date, timedelta
from decimal import Decimal

from accounts.identity import Proof
from accounts.meter_exchange import NewMeter, Registers
from accounts.models.customers import Customer
from accounts.models.meters import Read
from accounts.models.orders import OrderKind
from accounts.models.services import Premises
from accounts.order_terms import Workdays
from accounts.orders import Completion, complete_order
from billing import construction_water
from billing.applying import Applicant, Filing, apply
from billing.connections import terms
from billing.connections.applying import STANDARD_SIZE, apply_to_connect
from billing.connections.availability_letters import issue_letter
from billing.connections.idle import record_notice
from billing.connections.invoicing import enter_costs, invoice_connection
from billing.connections.late_comers import record_applicant, record_extension
from billing.connections.queue import change_capacity, release_connections
from billing.models.connections import Connection, Use
from billing.models.construction_water import Contractor, Haul, Offense, Truck
from billing.models.line_extensions import LineExtension, OriginalApplicant
from billing.models.moves import Application, RequestedService
from billing.models.unserved_lots import AvailabilityLetter, TitleNotice
from billing.stopping import Stop, stop_service
from core.money import usd
from core.periods import DAY, add_months
from office.demo.stories import Story, story
from office.demo.town import NoSuchAccount, Town
from rates.models.schedules import Commodity, Metering, Schedule
from rates.models.utility import WaterSystem

CAPACITY = {"existing_demand": Decimal(180), "remaining_capacity": Decimal(40)}


def _water_plan(town: Town) -> tuple[Schedule, WaterSystem]:
    """The town's plainest metered water."""
    for kind in town.plan.kinds:
        schedule = kind.services[0].schedule
        system = kind.water_system or schedule.water_system
        if system and schedule.commodity == Commodity.WATER and schedule.metering != Metering.NONE:
            return schedule, system
    raise NoSuchAccount


def _parcel(town: Town) -> str:
    return f"SAMPLE-{town.random.randint(100_000, 999_999)}"


def _owner(town: Town) -> Applicant:
    return Applicant(town.stranger(), Proof.read("license", _parcel(town)))


def _apply(town: Town, system: WaterSystem | None = None, **asked: object) -> Connection:
    schedule, usual = _water_plan(town)
    place = Premises(parcel=_parcel(town), water_system=system or usual, **town.address())
    asked = {"meter_size": STANDARD_SIZE, **asked}
    connection = Connection(key=f"demo:{place.parcel}", schedule=schedule, received_date=town.day, **asked)
    filing = Filing((), [_owner(town)], town.address())
    return apply_to_connect(connection, place, filing, town.day, signed=True, occupancy_proof="Deed")


def _pay_for(town: Town, connection: Connection) -> None:
    invoice_connection(connection, town.day)
    town.pay(connection.account)
    connection.refresh_from_db()


def _days_ago(town: Town, days: int) -> date:
    return Workdays.load(OrderKind.NEW_CONNECTION, town.today - timedelta(days)).first()


@story(needs=terms.CONNECTION_FEE)
def paid_for_a_connection(town: Town) -> Story:
    """Under Water programs, New connections: one is paid for and waits for its crew, and one is being quoted."""
    system = _water_plan(town)[1]
    if town.policy.optional(terms.OFFER_DAYS, town.today):
        change_capacity(system, CAPACITY, town.day)
    yield town.today - 3 * DAY
    _pay_for(town, _apply(town))
    yield town.today
    extra = town.policy.get(terms.EXTRAS, town.day)[0]
    enter_costs(_apply(town), {extra: (usd(1850), "Estimate 26-114")}, town.day)


@story(needs=terms.DEMAND_PERCENT)
def needs_a_study(town: Town) -> Story:
    """Under Water programs, New connections: a court of 24 mobile homes is flagged for a system impact study."""
    yield town.today
    _apply(town, meter_size="2", use=Use.DWELLINGS, dwellings=24)


@story(needs=terms.OFFER_DAYS)
def moratorium(town: Town) -> Story:
    """Under Water programs, System capacity: a moratorium, with one offer out and two applications in the queue."""
    system = WaterSystem.objects.exclude(pk=_water_plan(town)[1].pk).earliest("name")
    change_capacity(system, {**CAPACITY, "moratorium": "Sample resolution 12"}, town.day)
    for days in (9, 6, 2):
        yield town.today - timedelta(days)
        _apply(town, system)
    release_connections(system, 1, town.day, key="demo")


@story(needs=terms.LATE_COMER_YEARS)
def late_comer(town: Town) -> Story:
    """Paid for a line extension with a neighbor. A late-comer has connected to it, and they shared the rebate."""
    services = [town.service(town.take(commodity=Commodity.WATER)) for _ in range(2)]
    built = add_months(town.first_day, -40)
    line = LineExtension(name="Sample Ridge Road", water_system=_water_plan(town)[1], completed_date=built, feet=1400)
    record_extension(line, town.day)
    for service in services:
        record_applicant(OriginalApplicant(extension=line, service=service, paid=usd(6300), proof="Receipts on file"))
    yield _days_ago(town, 12)
    connection = _apply(town, extension=line, extension_feet=615)
    _pay_for(town, connection)
    if order := connection.order:
        meter = NewMeter(f"N{order.pk:07}", Registers(Decimal(0)), dials=7)
        complete_order(order, Completion(town.day, new_meter=meter, crew="Water crew"), town.now)


@story(needs=terms.IDLE_SERVICE)
def idle_location(town: Town) -> Story:
    """Left months ago, and nobody pays the monthly fee. It is under Idle service, with a notice on its title."""
    service = town.service(town.take(commodity=Commodity.WATER))
    premises = service.premises
    premises.parcel = premises.parcel or _parcel(town)
    premises.save()
    yield town.bill_dates[0] + DAY
    final = Registers.of(Read.objects.filter(meter__installations__service=service).latest("date"))
    stop_service(service.account, Stop(f"demo:{service.pk}", town.day, {service: final}, turn_off=False), town.day)
    yield town.bill_dates[-1]
    record_notice(TitleNotice(premises=premises, recorded_date=town.day, recording_number="SAMPLE-1"), town.day)


@story(needs=terms.LETTER_MONTHS)
def availability_letter(town: Town) -> Story:
    """Under Water programs, Availability letters: one that holds for as long as its building permit."""
    yield town.bill_dates[-1]
    permit = {"permit": "SAMPLE-B-204", "permit_date": add_months(town.day, 18)}
    parcel = {"parcel": _parcel(town), "location": "Lot 4, Sample Plat", "water_system": _water_plan(town)[1]}
    issue_letter(
        AvailabilityLetter(key="demo", name=town.stranger().name, **town.address(), **parcel, **permit), town.day
    )


@story(needs=terms.METER_ON_SALE)
def lot_sold(town: Town) -> Story:
    """Under Water programs, New connections: a non-metered lot was sold, and its buyer is to pay for a meter."""
    schedule = Schedule.objects.filter(commodity=Commodity.WATER, metering=Metering.OPTIONAL).earliest("code")
    lot = Premises.objects.create(parcel=_parcel(town), water_system=schedule.water_system, **town.address())
    former = None
    for days in (20, 1):
        yield town.today - timedelta(days)
        deed = {"occupancy": Application.Occupancy.OWNER, "occupancy_proof": "Deed", "signed": True}
        application = Application(key=f"demo:lot:{days}", premises=lot, start_date=town.day, **deed)
        request = RequestedService(schedule=schedule, former=former)
        apply(application, Filing([(request, None)], [_owner(town)], town.address()), town.day)
        former = lot.services.last()


@story(needs=construction_water.CONSTRUCTION_WATER)
def contractor(town: Town) -> Story:
    """Under Water programs, Construction water: a contractor with a permit, a warning and an unpaid fine."""
    yield town.today - timedelta(16)
    company = Customer(name="Sample Paving", is_business=True, email="paving@example.com")
    paver = construction_water.add_contractor(Contractor(key="demo"), company, town.address(), town.day)
    vehicle = {"make": "Kenworth", "model": "T370", "license": "SAMPLE1", "protection": Truck.Protection.AIR_GAP}
    people = {"inspector": "Water crew", "representative": town.stranger().name}
    truck = Truck(key="demo", contractor=paver, date=town.day, **vehicle, **people)
    construction_water.inspect_truck(truck, town.day)
    haul = Haul(key="demo", contractor=paver, date=town.day, loads=6, job="Dust control")
    construction_water.charge_haul(haul, [truck], town.day)
    town.pay(paver.account)
    for days in (10, 2):
        yield town.today - timedelta(days)
        offense = Offense(
            key=f"demo:{days}", contractor=paver, date=town.day, detail="A truck was filled at a hydrant."
        )
        construction_water.record_offense(offense, town.day)
