"""Moves, service orders and deposits."""

from datetime import timedelta
from decimal import Decimal

from accounts.deceased import record_death
from accounts.identity import Proof
from accounts.landlords import sign_agreement
from accounts.meter_exchange import NewMeter, Registers
from accounts.models.landlords import LandlordAgreement
from accounts.models.opt_out import OptOut
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.privacy import Consent
from accounts.models.services import Service
from accounts.opt_out import READ_MONTHS, enroll
from accounts.order_terms import Workdays, start_of
from accounts.orders import Completion, complete_order, order_for, place_order
from accounts.privacy import file_consent
from accounts.reads import with_last_read
from billing.applying import Applicant, Filing, apply
from billing.deposits import convert_deposit
from billing.models.moves import Application, RequestedService
from billing.stopping import Stop, stop_service
from core.money import usd
from core.periods import DAY, add_months
from office.demo.stories import Story, story
from office.demo.town import Town


def _a_little_more(service: Service) -> Registers | None:
    installed = with_last_read(service.installations.filter(removed_date=None)).first()
    return Registers(installed.last_read + 60) if installed else None


def _change_meter(town: Town, order: ServiceOrder, service: Service) -> None:
    new = NewMeter(f"N{order.pk:07}", Registers(Decimal(0)), dials=7)
    done = Completion(town.day, registers=_a_little_more(service), new_meter=new, crew="Meter shop")
    complete_order(order, done, start_of(town.day))


@story()
def moved_out(town: Town) -> Story:
    """Moved out. The deposit paid the closing bill, and the rest is being refunded. The address is vacant."""
    account = town.take()
    convert_deposit(account, usd(280), add_months(town.first_day, -2), town.day)
    yield town.bill_dates[-1] + DAY
    town.pay(account)
    finals = {service: _a_little_more(service) for service in account.services.all()}
    stop_service(
        account, Stop(f"demo:{account.pk}", town.day, finals, turn_off=False, forwarding=town.address()), town.day
    )


@story()
def rental(town: Town) -> None:
    """A tenant with a deposit, a landlord agreement and a privacy waiver. Stop service, and it goes to the owner."""
    account, owner = town.take(), town.stranger()
    premises = town.service(account).premises
    sign_agreement(LandlordAgreement(premises=premises, owner=owner, signed_date=town.day, **town.address()), town.day)
    papers = "Waiver signed by the tenant and the landlord"
    waiver = Consent(account=account, name=owner.name, capacity=Consent.Capacity.LANDLORD, papers=papers)
    waiver.signed_date = town.day
    file_consent(waiver, town.day)
    convert_deposit(account, usd(90), add_months(town.first_day, -1), town.day)


@story()
def buyer_applies(town: Town) -> Story:
    """The house is sold. The buyer has applied for next week, and a crew is to read the meter that day."""
    account = town.take()
    yield town.today
    application = Application(
        key=f"demo:{account.pk}",
        premises=town.service(account).premises,
        start_date=town.day + timedelta(days=7),
        occupancy=Application.Occupancy.OWNER,
        occupancy_proof="Deed",
        signed=True,
    )
    requests = [(RequestedService(former=each, schedule=each.schedule), None) for each in account.services.all()]
    buyer = Applicant(town.stranger(), Proof.read("license", "SAMPLE-0001"))
    apply(application, Filing(requests, [buyer]), town.day)


@story()
def meter_exchanged(town: Town) -> Story:
    """The meter was exchanged, so one bill spans two meters. Its holder has since died."""
    account = town.take()
    service = town.service(account)
    yield Workdays.load(OrderKind.EXCHANGE, town.bill_dates[-2] + DAY).first()
    _change_meter(town, place_order(order_for(service, OrderKind.EXCHANGE, town.day), start_of(town.day)), service)
    yield town.today
    record_death(account.customer, town.day - timedelta(days=9), town.day)


@story(needs=READ_MONTHS)
def opted_out(town: Town) -> Story:
    """Opted out of the advanced meter, for a monthly fee. Bills between the reads by hand are estimated."""
    account = town.take(where=lambda schedule: schedule.opt_out_allowed)
    service = town.service(account)
    yield Workdays.load(OrderKind.OPT_OUT, town.bill_dates[-2] + DAY).first()
    signed = OptOut(service=service, signed_by=account.customer.name, signed_date=town.day)
    _change_meter(town, enroll(signed, town.day, town.day, amps=200).order, service)
    town.stop_reading(service)
