"""Takes accounts through collections. Dates and figures may be given as text."""

from datetime import datetime, time
from itertools import count, product

from django.utils import timezone

from accounts.orders import Completion, complete_order
from billing.cashiering.reversals import ReturnCause, return_payment
from billing.fees import fees_charged
from collections_app.heat.recording import confirm_day
from collections_app.models.notices import Notice
from collections_app.models.protections import Dispute
from collections_app.protections.arrangements import arrange
from collections_app.protections.disputes import open_dispute
from collections_app.shutoff.check import may_disconnect
from collections_app.shutoff.ordering import order_shutoffs
from collections_app.wiring.daily import STEPS
from core.money import usd
from office.daily import run_daily
from tests import make
from tests.make import day

_serial = count(1)


def at(on, hour=10):
    return datetime.combine(day(on), time(hour), timezone.get_current_timezone())


def daily(*days):
    """Collections' part of the daily job, on these days alone."""
    for each, step in product(map(day, days), STEPS):
        step.run(each, each)


def catch_up(*days):
    """The whole job, which also does the days between."""
    for each in days:
        run_daily(day(each))


def owing(amount="200.00", schedule="1A", *, due="2026-07-15", **attributes):
    """A service whose account has a debt, but no bills."""
    size = {"meter_size": "5/8"} if schedule == "1A" else {}
    service = make.service(schedule, **size, **attributes)
    make.charge(service.account, "2026-06-30", amount, due=due)
    return service


def noticed_on_bill(**attributes):
    """At Pend Oreille: June's $101.50 is unpaid, and July's bill gives notice for August 17."""
    service = make.service(**attributes)
    make.read(service, "2026-06-29", 1000)
    make.bill_month("2026-06-30")
    make.read(service, "2026-07-30", 2000)
    make.bill_month("2026-07-31")
    return service


def noticed_twice(amount="200.00", **attributes):
    """At Iliad: both notices have been mailed, for July 29."""
    service = owing(amount, **attributes)
    daily("2026-07-16", "2026-07-23")
    return service


def reasons(service, on, *, checked=True, **options):
    if checked:
        confirm_day(day(on))
    return {str(reason) for reason in may_disconnect(service, day(on), **options).reasons}


def order_off(service, on, ordered=None, **options):
    confirm_day(day(ordered or on))
    return order_shutoffs([service], day(on), at(ordered or on), **options)[0]


def finish(order, on, hour=10):
    complete_order(order, Completion(day(on)), at(on, hour))


def cut_off(service, on, **options):
    order = order_off(service, on, **options)
    finish(order, on)
    return order


def bounce(payment, on):
    return_payment(payment, day(on), cause=ReturnCause.INSUFFICIENT_FUNDS)


def agree(account, amount, months, first, on, by):
    return arrange(account, usd(amount), months, day(first), day(on), by=by, key=f"test:{next(_serial)}")


def dispute(account, amount, on, **about):
    raised = Dispute(key=f"test:{next(_serial)}", account=account, amount=usd(amount), complaint="Too high.", **about)
    return open_dispute(raised, day(on))


def late_fees(account):
    charged = fees_charged().filter(account=account, code="late").order_by("date")
    return [(str(fee.date), str(fee.amount.amount)) for fee in charged]


def notices(account):
    return [(str(each.date), each.kind, str(each.disconnect_date)) for each in Notice.objects.filter(account=account)]


def fresh(row):
    return type(row).objects.get(pk=row.pk)
