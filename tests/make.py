"""Builds the records that tests start from. Dates and figures may be given as text."""

from datetime import date
from decimal import Decimal
from itertools import count

from accounts.models.customers import Account, Customer
from accounts.models.meters import Installation, Meter, Read
from accounts.models.services import Premises, Service
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind
from billing.models.payments import Method, Payment
from billing.payments import record_payments
from billing.runs import finish, start_drafting, start_posting
from core.money import usd
from core.routines import PROOFS
from rates.models.schedules import Metering, Schedule

_serial = count(1001)


def day(value):
    return value if value is None or isinstance(value, date) else date.fromisoformat(value)


def account(number=None, name="Pat Sample", *, email="", phone="", since="2020-01-06", **fields):
    number = number or str(next(_serial))
    address = {"street": f"{number} Alder St", "city": "Newport", "state": "WA", "zip": "99156"}
    return Account.objects.create(
        number=number,
        customer=fields.pop("customer", None) or Customer.objects.create(name=name, email=email, phone=phone),
        opened_date=day(since),
        **{"bill_by_email": bool(email), **address, **fields},
    )


def service(
    schedule="11",
    on=None,
    *,
    since="2020-01-06",
    billed_through="2026-05-29",
    last_read=0,
    dials=6,
    multiplier=1,
    metered=True,
    premises=None,
    **attributes,
):
    """A service on the account `on`, or on a new one, with a meter if its schedule takes one."""
    holder = on or account(since=since)
    found = Schedule.objects.get(code=schedule)
    address = {field: getattr(holder, field) for field in ("street", "city", "state", "zip")}
    made = Service.objects.create(
        account=holder,
        premises=premises or Premises.objects.create(**address),
        schedule=found,
        start_date=day(since),
        converted_date=day(billed_through),
        **attributes,
    )
    if metered and found.metering != Metering.NONE:
        Installation.objects.create(
            service=made,
            meter=Meter.objects.create(number=f"M{next(_serial)}", dials=dials),
            multiplier=Decimal(multiplier),
            installed_date=day(billed_through or since),
            initial_read=Decimal(last_read),
        )
    return made


def read(of, on, value, **registers):
    """A read of the meter that the service `of` has now."""
    registers = {name: Decimal(figure) for name, figure in registers.items()}
    return Read.objects.create(meter=of.installations.last().meter, date=day(on), value=Decimal(value), **registers)


def payment(by, on, amount, method=Method.CHECK):
    made = Payment(key=f"test:{next(_serial)}", account=by, date=day(on), amount=usd(amount), method=method)
    return record_payments([made], day(on))[0]


def charge(to, on, amount, *, due=None, kind=EntryKind.OPENING_BALANCE, **fields):
    """A debt with no bill behind it. A negative amount is a credit."""
    books = {"debit": GL.RECEIVABLE, "credit": GL.OPENING_BALANCES}
    dates = {"date": day(on), "due_date": day(due)}
    return post([entry(**books, **dates, amount=usd(amount), kind=kind, description="Charge", account=to, **fields)])[0]


def draft_month(on):
    return finish(start_drafting(day(on)))


def bill_month(on, *, documents=False):
    """Draft and post as of a day. Returns the month's bills by account id."""
    run = finish(start_posting(draft_month(on), day(on), with_documents=documents))
    return {item.account_id: item.bill for item in run.items.exclude(bill=None).select_related("bill")}


def faults():
    """What `verify` would name."""
    return [fault for proof in PROOFS for fault in proof.faults()]
