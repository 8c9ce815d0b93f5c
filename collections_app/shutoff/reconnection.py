"""Turning service on again after the utility turned it off."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.db import transaction
from django.urls import reverse

from accounts.models.orders import TURNS_ON, OrderKind, ServiceOrder
from accounts.models.services import Disconnection, Service
from accounts.models.work import WorkItem
from accounts.orders import Attempt, Step, fee_for, order_for, place_order
from accounts.work import finish_work, raise_work
from billing.models.ledger import EntryKind
from billing.prepay.terms import LEAST_CREDIT
from collections_app.cases import Case, load_case
from collections_app.heat.days import alerts_covering
from collections_app.models.notices import Cause
from collections_app.models.shutoffs import Shutoff
from collections_app.shutoff.ordering import switches_remotely
from core.duties import Duty
from core.money import ZERO, dollars, total
from rates.models.schedules import Commodity
from rates.policy import Policy, Setting, flag

FEE_FIRST = Setting(
    "reconnection_fee_first", "After a shut-off by the utility, the reconnection fee is paid or arranged first", flag
)
WATER_FEE_FIRST = Setting(
    "water_reconnection_fee_first", "Water that the customer had turned off is reconnected once the fee is paid", flag
)
_NEED_INSPECTION = (Cause.HAZARD, Cause.TAMPERING)
_ASKED_FOR = (Disconnection.Cause.REQUEST, Disconnection.Cause.COURTESY)


def off_for_nonpayment(case: Case) -> list[Service]:
    off = {pk for pk, each in case.off.items() if each.cause == Disconnection.Cause.NONPAYMENT}
    return [service for service in case.services if service.pk in off]


def off_by_the_utility(case: Case) -> list[Service]:
    return [each for each in case.services if each.pk in case.off and case.off[each.pk].cause not in _ASKED_FOR]


def unmet_conditions(case: Case) -> list[str]:
    """What stands between an account that is off for nonpayment and its reconnection."""
    if _is_protected(case):
        return []
    if case.prepaid:
        least = Policy().get(LEAST_CREDIT, case.today)
        return [f"PrePay is reconnected at {dollars(least)} of credit."] if -case.standing.owed < least else []
    arrears = case.service_arrears
    unmet = [f"{dollars(arrears)} is past due, and is neither paid nor arranged."] if arrears else []
    deposits = (each for each in case.standing.debts if each.kind == EntryKind.DEPOSIT)
    if deposit := total(each.unpaid for each in deposits if not each.is_past_due(case.today)):
        unmet.append(f"{dollars(deposit)} of the deposit is neither paid nor arranged.")
    return unmet


def bars_to_reconnection(attempt: Attempt) -> Iterator[str]:
    """A debt is asked about only when the order is placed, and never of someone who moves in after the debtor."""
    order, today = attempt.order, attempt.now.date()
    if order.kind not in TURNS_ON or order.service is None:
        return
    off = order.service.disconnections.filter(on_date=None).first()
    if off is None:
        return
    if off.cause == Disconnection.Cause.OTHER and not order.inspection:
        made = Shutoff.objects.filter(order__service=order.service, date=off.off_date)
        if made.filter(notice__cause__in=_NEED_INSPECTION).exists():
            yield "It was turned off for tampering or a hazard, so it needs an inspection first."
    debtor = order.account_id == order.service.account_id and order.kind == OrderKind.RECONNECT
    asked_now = attempt.step == Step.ORDER and order.pk is None
    if debtor and asked_now and not alerts_covering(today):
        case = load_case(order.account_id, today)
        if off.cause == Disconnection.Cause.NONPAYMENT:
            yield from unmet_conditions(case)
        yield from _unpaid_fee(order, off, case)


@transaction.atomic
def order_reconnections(
    services: Sequence[Service], day: date, now: datetime, *, in_person: bool = False, key: str = "", **terms: object
) -> list[ServiceOrder]:
    """Remotely where the meter allows. Each address draws one fee, at the dearer rate if any of it needs a crew."""
    orders, charged = [], set()
    for service in sorted(services, key=switches_remotely):
        remote = switches_remotely(service) and not in_person
        order = order_for(service, OrderKind.RECONNECT, day, remote=remote, key=key and f"{key}:{service.pk}", **terms)
        if service.premises_id in charged:
            order.fee_waiver = order.fee_waiver or "One fee covers the address."
        charged.add(service.premises_id)
        orders.append(place_order(order, now))
    finish_work([_work_key(each) for each in Disconnection.objects.filter(service__in=services)], "Ordered")
    return orders


def flag_if_ready(case: Case) -> None:
    """A household that pays by mail or online must not wait for someone to notice."""
    services = off_for_nonpayment(case)
    if services and not case.prepaid and not unmet_conditions(case):
        ordered = ServiceOrder.objects.pending().filter(service__in=services, kind__in=TURNS_ON)
        if not ordered.exists():
            raise_work([_reconnect(case, case.off[services[0].pk], case.today)])


def _is_protected(case: Case) -> bool:
    medical = any(hold.last_date >= case.today for hold in case.medical_holds)
    winter = any(
        claim.season_start_date <= case.today <= claim.season_last_date and not claim.in_default
        for claim in case.winter_claims
    )
    return bool(medical or winter or case.arrangement or case.pledge)


def _unpaid_fee(order: ServiceOrder, off: Disconnection, case: Case) -> Iterator[str]:
    """The fee is charged when the work is done, so a payment for it stands until then as a payment ahead."""
    policy, asked_for = Policy(), off.cause in _ASKED_FOR
    if asked_for:
        first = off.service.schedule.commodity == Commodity.WATER and policy.enabled(WATER_FEE_FIRST, case.today)
    else:
        first = not order.fee_arranged and policy.enabled(FEE_FIRST, case.today)
    if not first or not fee_for(order, policy) or _is_protected(case):
        return
    elsewhere = case.account.orders.pending().filter(kind=OrderKind.RECONNECT, fee_arranged=False)
    orders = [order, *elsewhere.exclude(premises=order.premises)]
    fees = total(policy.fee_amount(code, each.scheduled_date) for each in orders if (code := fee_for(each, policy)))
    if (short := fees - case.standing.paid_ahead) > ZERO:
        how = "is to be paid first" if asked_for else "is neither paid nor arranged"
        yield f"{dollars(short)} of the fee to reconnect {how}."


def _work_key(off: Disconnection) -> str:
    return f"reconnect:{off.pk}"


def _reconnect(case: Case, off: Disconnection, on: date) -> WorkItem:
    return WorkItem(
        key=_work_key(off),
        account=case.account,
        date=on,
        title=f"Reconnect {case.account}"[:200],
        detail="It is off for nonpayment, and its arrears no longer stand in the way.",
        duty=Duty.COLLECT,
        url=reverse("collections:reconnect", args=[case.account.pk]),
    )
