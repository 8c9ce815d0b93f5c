"""Water for contractors' tank trucks: permits, loads, penalties, and the final acceptance that a fine blocks."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import TypeVar

from django.db import transaction

from accounts.locking import lock
from accounts.mail.letters import send_letter
from accounts.models.customers import Customer
from accounts.models.documents import Channel, Document
from accounts.models.work import WorkItem
from accounts.opening import open_account
from accounts.work import raise_work
from billing.books.funds import GENERAL
from billing.chart import GL
from billing.connections.fee_items import fee_item
from billing.invoices import Item, raise_invoice, send_invoice, unpaid
from billing.models.construction_water import Acceptance, Contractor, ContractorRecord, Haul, Offense, Truck
from billing.models.invoices import Invoice
from core.figures import long_date
from core.money import dollars
from core.refusals import Refusal
from rates.policy import Policy, Setting, flag, whole

CONSTRUCTION_WATER = Setting("construction_water", "Contractors may fill tank trucks", flag)
WARNINGS = Setting("construction_water_warnings", "Warnings for taking water before there is a fine", whole)
REPORTED_TO = Setting("water_theft_reported_to", "Who is told of a theft of construction water", str)
INSPECTION_FEE = "truck-inspection"
USE_FEE = "construction-water"
LOAD_FEE = "construction-water-load"
FINE = "construction-water-fine"

Record = TypeVar("Record", bound=ContractorRecord)
# The filling point belongs to no one water system.
_item = partial(fee_item, books=GL.FEE_REVENUE, fund=GENERAL)


class NotAllowed(Refusal):
    pass


@transaction.atomic
def add_contractor(contractor: Contractor, company: Customer, address: Mapping[str, str], today: date) -> Contractor:
    """It gets an account of its own, so that no service is ever turned off over construction water."""
    _insist_on_program(today)
    if earlier := Contractor.objects.filter(key=contractor.key).first():
        return earlier
    if known := Contractor.objects.filter(account__customer__name__iexact=company.name).first():
        raise NotAllowed(f"{known} is on the list already, with account {known.account.number}.", field="name")
    company.save()
    contractor.account = open_account(company, address, today)
    contractor.save()
    return contractor


@transaction.atomic
def inspect_truck(truck: Truck, today: date) -> Truck:
    """The fee is for the inspection, so a truck that fails pays it too."""
    if earlier := _begin(truck, today):
        return earlier
    truck.license = "".join(truck.license.upper().split())
    last = truck.contractor.trucks.filter(license=truck.license).last()
    if last and last.passed and truck.passed:
        raise NotAllowed(f"This truck has had a permit since {long_date(last.date)}.", field="license")
    truck.invoice = _invoice(truck, f"Inspection of {truck}", [_item(INSPECTION_FEE, Policy(), truck.date)], today)
    truck.save()
    if truck.passed:
        truck.permit = _write(truck, "permit", "Construction water vehicle permit", today, Channel.KEPT)
        truck.save()
    return truck


def permitted_trucks(contractor: Contractor, on: date) -> list[Truck]:
    """Those whose latest inspection, by that day, was passed."""
    latest = {truck.license: truck for truck in contractor.trucks.filter(date__lte=on)}
    return [truck for truck in latest.values() if truck.passed]


@transaction.atomic
def charge_haul(haul: Haul, trucks: Sequence[Truck], today: date) -> Haul:
    if earlier := _begin(haul, today):
        return earlier
    if not trucks or not haul.loads:
        raise NotAllowed("Choose the trucks that were filled, and enter their loads.")
    permitted = permitted_trucks(haul.contractor, haul.date)
    for truck in trucks:
        if truck not in permitted:
            raise NotAllowed(f"{truck} had no permit on {long_date(haul.date)}.", field="trucks")
    policy = Policy()
    items = [
        _item(USE_FEE, policy, haul.date, note=haul.job),
        _item(LOAD_FEE, policy, haul.date, quantity=haul.loads, unit="load"),
    ]
    haul.invoice = _invoice(haul, f"Construction water on {long_date(haul.date)}", items, today)
    haul.save()
    haul.trucks.set(trucks)
    return haul


def draws_fine(contractor: Contractor, policy: Policy, on: date) -> bool:
    return contractor.offenses.count() >= policy.get(WARNINGS, on)


@transaction.atomic
def record_offense(offense: Offense, today: date) -> Offense:
    """A written warning at first. After that, a fine and a report of the theft."""
    if earlier := _begin(offense, today):
        return earlier
    policy, contractor = Policy(), offense.contractor
    fine = _item(FINE, policy, offense.date)
    if draws_fine(contractor, policy, offense.date):
        warned = contractor.offenses.earliest("id").letter if contractor.offenses.exists() else None
        if warned and offense.date < warned.date:
            raise NotAllowed(f"That was before the written warning of {long_date(warned.date)}.", field="date")
        offense.fine = _invoice(offense, "Fine for unauthorized use of water", [fine], today)
    offense.save()
    title = "Fine for unauthorized use of water" if offense.fine else "Warning: unauthorized use of water"
    authority = policy.get(REPORTED_TO, today)
    offense.letter = _write(offense, "offense", title, today, fine=fine.amount, authority=authority)
    offense.save()
    if offense.fine:
        report = WorkItem(key=f"water-theft:{offense.pk}", account=contractor.account, date=today)
        report.title, report.url = f"Notify the {authority} of a theft of water", contractor.get_absolute_url()
        report.detail = f"{contractor}, {long_date(offense.date)}. {offense.detail}"
        raise_work([report])
    return offense


def unpaid_fines(company: Customer, today: date) -> list[str]:
    """A sentence for each."""
    fines = Invoice.objects.filter(offense__contractor__account__customer=company, paid_date=None, void_date=None)
    return [
        f"{dollars(unpaid(fine, today))} of the fine of {long_date(fine.date)} for taking water is unpaid."
        for fine in fines.order_by("pk")
    ]


@transaction.atomic
def accept_construction(acceptance: Acceptance, today: date) -> Acceptance:
    if earlier := _begin(acceptance, today):
        return earlier
    if fines := unpaid_fines(acceptance.contractor.account.customer, today):
        raise NotAllowed(f"An outstanding fine prevents final acceptance. {' '.join(fines)}")
    acceptance.letter = _write(acceptance, "acceptance", "Final approval and acceptance", today)
    acceptance.save()
    return acceptance


def _insist_on_program(today: date) -> None:
    if not Policy().enabled(CONSTRUCTION_WATER, today):
        raise NotAllowed("This utility's policy has no construction water.")


def _begin(record: Record, today: date) -> Record | None:
    """Lock its account and check its day. Returns the first record, if this one's form was sent twice."""
    _insist_on_program(today)
    lock(record.contractor.account)
    if record.date > today:
        raise NotAllowed(f"{long_date(record.date)} is in the future.", field="date")
    return type(record)._default_manager.filter(key=record.key).first()


def _key(record: ContractorRecord) -> str:
    return f"{record._meta.model_name}:{record.key}"


def _invoice(record: ContractorRecord, title: str, items: Sequence[Item], today: date) -> Invoice:
    invoice = raise_invoice(record.contractor.account, title, items, today, key=_key(record))
    send_invoice(invoice, today)
    return invoice


def _write(
    record: ContractorRecord, name: str, title: str, today: date, channel: Channel = Channel.PAPER, **context: object
) -> Document:
    account, template = record.contractor.account, f"documents/connections/{name}.html"
    context = {name: record, **context}
    return send_letter(
        account, template, context, kind="letter", title=title, on=today, key=_key(record), channel=channel
    )
