"""Opting out of an advanced meter: who may, the reads by hand, and how it ends."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef

from accounts.locking import lock
from accounts.models.meters import Installation, Read
from accounts.models.opt_out import OptOut
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Disconnection, Service
from accounts.models.work import WorkItem
from accounts.order_terms import Workdays, start_of
from accounts.orders import Attempt, Completion, order_for, place_order
from accounts.work import finish_work, raise_work
from core.figures import long_date
from core.hooks import Hook
from core.models.audit import audit
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy, Setting, whole

MONTHLY_FEE = "opt-out"
READ_MONTHS = Setting("opt_out_read_months", "Months between reads of an opted-out meter", whole)
MOST_AMPS = Setting("opt_out_most_amps", "Largest service that may opt out, in amps", whole)
GOOD_MONTHS = Setting("opt_out_good_months", "Months of paying on time to opt out after a shut-off", whole)

# Each gives its reasons why a service may not opt out, a sentence each.
OPT_OUT_BARS: Hook[Callable[[Service, date], Iterable[str]]] = Hook()


class CannotOptOut(Refusal):
    pass


def reasons_ineligible(service: Service, today: date) -> list[str]:
    return [reason for bar in (_own_terms, *OPT_OUT_BARS) for reason in bar(service, today)]


def last_shut_off(service: Service) -> Disconnection | None:
    """The latest time that any of the customer's services was off for nonpayment."""
    theirs = Disconnection.objects.filter(service__account__customer=service.account.customer_id)
    return theirs.filter(cause=Disconnection.Cause.NONPAYMENT).last()


@transaction.atomic
def enroll(opt_out: OptOut, scheduled: date, today: date, *, amps: int) -> OptOut:
    service = opt_out.service
    lock(service.account)
    service.refresh_from_db()
    if opt_out.signed_date > today:
        raise CannotOptOut(f"{long_date(opt_out.signed_date)} is in the future.", field="signed_date")
    if reasons := reasons_ineligible(service, today):
        raise CannotOptOut(" ".join(reasons))
    if amps > (most := Policy().get(MOST_AMPS, today)):
        raise CannotOptOut(f"A service larger than {most} amps cannot opt out.", field="amps")
    instructions = f"Set a meter that does not transmit. The service is of {amps} amps."
    order = order_for(service, OrderKind.OPT_OUT, scheduled, instructions=instructions)
    opt_out.order = place_order(order, start_of(today))
    opt_out.save()
    return opt_out


@transaction.atomic
def end_opt_out(service: Service, reason: str, today: date) -> None:
    """The fee stops at once. When to put an advanced meter back is for staff to decide."""
    lock(service.account)
    service.refresh_from_db()
    if not service.opted_out:
        raise CannotOptOut("This service has not opted out.")
    service.opted_out = False
    service.save(update_fields=["opted_out"])
    audit(f"Ended a meter opt-out: {reason}", account_id=service.account_id)
    ask_for_advanced_meter(service, reason, today)


def ask_for_advanced_meter(service: Service, reason: str, today: date) -> None:
    title = f"Put an advanced meter back at {service.premises.street}"
    detail = f"The opt-out has ended. {reason} Until the meter is exchanged, it has to be read by hand."
    key = f"advanced-meter:{service.premises_id}:{service.pk}:{today}"
    raise_work([WorkItem(key=key, account_id=service.account_id, date=today, title=title[:200], detail=detail)])


def bar_order(attempt: Attempt) -> Iterable[str]:
    """Eligibility can be lost between the form and the visit."""
    order = attempt.order
    return reasons_ineligible(order.service, attempt.day) if order.service and order.kind == OrderKind.OPT_OUT else ()


def follow_order(order: ServiceOrder, done: Completion, today: date) -> None:
    if (service := order.service) is None:
        return
    if order.kind == OrderKind.OPT_OUT:
        service.opted_out = True
        service.save(update_fields=["opted_out"])
    elif order.kind == OrderKind.EXCHANGE:
        asked = WorkItem.objects.filter(key__startswith=f"advanced-meter:{order.premises_id}:")
        finish_work(asked.values_list("key", flat=True), f"The meter was exchanged by order {order.pk}.")
    elif order.cause == Disconnection.Cause.NONPAYMENT and service.opted_out:
        end_opt_out(service, "The service was disconnected for nonpayment.", today)


def order_reads(today: date) -> int:
    """Order a read of each opted-out meter in the month in which its next one falls due."""
    months = Policy().optional(READ_MONTHS, today)
    if months is None:
        return 0
    since = add_months(today.replace(day=1), 1 - months)
    recent = Read.objects.standing().filter(meter=OuterRef("meter"), date__gte=since)
    ordered = ServiceOrder.objects.filter(service=OuterRef("service"), kind=OrderKind.READ)
    due = Installation.objects.filter(
        ~Exists(recent),
        ~Exists(ordered.filter(closed_date=None)),
        ~Exists(ordered.filter(closed_date__gte=today.replace(day=1))),
        service__opted_out=True,
        removed_date=None,
        installed_date__lt=since,
    ).select_related("service__account", "service__premises")
    workdays = Workdays.load(OrderKind.READ, today)
    # A week before the bills, so that the read is in for them.
    day = workdays.first(workdays.calendar.add(workdays.calendar.last_of_month(today), -5))
    orders = [order_for(each.service, OrderKind.READ, day, instructions="Opted-out meter.") for each in due]
    for order in orders:
        place_order(order, start_of(today))
    return len(orders)


def _own_terms(service: Service, today: date) -> Iterator[str]:
    installed = service.installation
    if service.end_date or installed is None:
        yield "Only a metered service that is in use can opt out."
        return
    if service.opted_out:
        yield "This service has already opted out."
    if not service.schedule.opt_out_allowed:
        yield "Only residential single-phase service can opt out."
    if installed.multiplier != 1:
        yield "A service with a CT meter cannot opt out."
    if installed.initial_received is not None:
        yield "A net-metered service cannot opt out."
