"""Moves people in and out, for the tests of moves and deposits."""

from decimal import Decimal
from itertools import count

from accounts.meter_exchange import Registers
from accounts.models.customers import Customer
from accounts.order_terms import start_of
from accounts.orders import Completion, complete_order
from billing.applying import Applicant, Filing, apply
from billing.balances import standing
from billing.models.moves import Application, RequestedService
from billing.stopping import Stop, stop_service
from tests.make import day

_keys = count()


def shown(value):
    return None if value is None else Registers(Decimal(value))


def leaving(service, on, read=None, **options):
    return Stop(f"stop:{next(_keys)}", day(on), {service: shown(read)}, **options)


def move_out(service, on, read=None, *, today=None, **options):
    return stop_service(service.account, leaving(service, on, read, **options), day(today or on))


def move_in(former, on, read=None, *, today=None, who="Robin Example", proof=None, filing=None, request=None, **fields):
    fields = {"occupancy": "tenant", "occupancy_proof": "Lease", "signed": True, **fields}
    application = Application(key=f"start:{next(_keys)}", premises=former.premises, start_date=day(on), **fields)
    wanted = RequestedService(**{"former": former, "schedule": former.schedule, **(request or {})})
    applicants = [] if "account" in fields else [Applicant(Customer(name=who) if isinstance(who, str) else who, proof)]
    return apply(application, Filing([(wanted, shown(read))], applicants, **(filing or {})), day(today or on))


def crew_does(order, on, read=None, **report):
    complete_order(order, Completion(day(on), registers=shown(read), **report), start_of(day(on)))


def balance(account):
    return standing(account, day("2099-01-01")).balance
