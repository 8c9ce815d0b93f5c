"""Applies for connections and takes them through their steps, for the tests of the water programs."""

from contextlib import contextmanager
from decimal import Decimal
from itertools import count

import pytest

from accounts.identity import Proof
from accounts.meter_exchange import NewMeter, Registers
from accounts.models.customers import Customer
from accounts.models.services import Premises
from billing.applying import Applicant, Filing
from billing.connections.applying import apply_at_service, apply_to_connect, draft_for
from billing.connections.invoicing import invoice_connection
from billing.connections.queue import change_capacity
from billing.connections.quoting import quote
from billing.models.connections import Connection
from billing.models.ledger import LedgerEntry
from core.models.audit import AuditEntry
from core.refusals import Refusal
from rates.models.policy import PolicyValue
from rates.models.schedules import Schedule
from rates.models.utility import WaterSystem
from rates.policy import Policy
from rates.samples import fill_sample_figures
from tests import make
from tests.make import day
from tests.moving import crew_does

MONDAY = "2026-06-01"
_serial = count(1)


def system(code="sample-hill"):
    return WaterSystem.objects.get(code=code)


def sample_klickitat():
    """The facility charge is $3,000 and the monthly fee $42. Sample Hill has room to spare."""
    fill_sample_figures(day(MONDAY))
    change_capacity(system(), {"existing_demand": 500, "remaining_capacity": 200}, day(MONDAY))


def lot(code="sample-hill", **fields):
    serial = next(_serial)
    address = {"street": f"{serial} Lupine Ln", "city": "Lyle", "state": "WA", "zip": "98635", "parcel": f"P-{serial}"}
    return Premises(**{**address, "water_system": system(code), **fields})


def apply(on=MONDAY, schedule="W", place=None, *, name="Lee Example", identified=True, **fields):
    # The cross-connection survey has tests of its own.
    PolicyValue.objects.filter(key="survey_at_application").delete()
    fields = {"meter_size": "5/8", "received_date": day(on), "key": f"test:{next(_serial)}", **fields}
    connection = Connection(schedule=Schedule.objects.get(code=schedule), **fields)
    owner = Applicant(Customer(name=name), Proof.read("license", f"SAMPLE-{next(_serial)}") if identified else None)
    return apply_to_connect(connection, place or lot(), Filing((), [owner]), day(on), signed=True)


def apply_at(service, kind, on=MONDAY, **fields):
    draft = draft_for(service, kind, day(on))
    for name, value in {"key": f"test:{next(_serial)}", **fields}.items():
        setattr(draft, name, value)
    return apply_at_service(draft, service, day(on))


def quoted(connection, on=MONDAY):
    return quote(connection, Policy(), day(on))


def amounts(connection, on=MONDAY):
    return [str(item.amount.amount) for item in quoted(connection, on).items]


def pay(connection, on=MONDAY):
    connection.refresh_from_db()
    invoice = connection.invoice or invoice_connection(connection, day(on))
    payment = make.payment(connection.account, on, invoice.total)
    connection.refresh_from_db()
    return payment


def connect(connection, on, read=None, *, meter=True, number=None):
    new = NewMeter(number or f"C{next(_serial)}", Registers(Decimal(0)), dials=7) if meter else None
    crew_does(connection.order, on, read, new_meter=new)
    connection.refresh_from_db()
    return connection.service


@contextmanager
def refused(why):
    """Every change is audited or posted, so neither table may grow."""
    before = AuditEntry.objects.count(), LedgerEntry.objects.count()
    with pytest.raises(Refusal, match=why):
        yield
    assert (AuditEntry.objects.count(), LedgerEntry.objects.count()) == before
