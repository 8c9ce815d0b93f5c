"""What a notice says. The bill's message block and the letters print the same words."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from accounts.models.services import Service
from accounts.order_terms import RECONNECTION_FEE, REMOTE_RECONNECTION_FEE
from collections_app.heat.terms import PLAN_PERCENT as HEAT_PERCENT
from collections_app.models.notices import Notice
from collections_app.protections import winter_terms
from collections_app.terms import Terms
from core.figures import long_date, number
from core.money import Money, dollars
from rates.models.schedules import Commodity
from rates.policy import Policy, Setting
from rates.utility import letterhead

HOW_TO_DISPUTE = Setting("notice_how_to_dispute", "On a notice: how to dispute it", str)
WHERE_TO_GET_HELP = Setting("notice_assistance", "On a notice: where to get assistance", str)


class Passage(NamedTuple):
    title: str
    text: str


def demand(notice: Notice) -> str:
    by = f"{'5:00 p.m. on ' if notice.on_door else ''}{long_date(notice.deadline_date)}"
    threat = f"we will disconnect your service on or after {long_date(notice.disconnect_date)}."
    if notice.for_nonpayment:
        return f"{dollars(notice.amount)} is past due. Unless you pay it or arrange to pay it by {by}, {threat}"
    return f"Unless this is put right by {by}, {threat}"


def earlier_notice(notice: Notice, owed: Money) -> str:
    return (
        f"Our notice of {long_date(notice.date)} still stands: until the {dollars(owed)} left on it is paid, "
        "service may be disconnected sooner."
    )


def rights(notice: Notice, services: Sequence[Service], terms: Terms) -> list[Passage]:
    policy, on = terms.policy, notice.date
    utility = letterhead(policy, on)
    passages = []
    if notice.for_nonpayment:
        contact = f"Call {utility.phone}, or write to {', '.join(utility.address)}."
        help_ = policy.get(WHERE_TO_GET_HELP, on)
        passages.append(Passage("To arrange payment or get help", f"{contact} {help_} {_MEDICAL}"))
    passages.append(Passage("If you disagree", _disputing(notice.first or notice, notice, terms)))
    if terms_of_return := reconnection_terms(services, policy, on):
        passages.append(Passage("Reconnection", terms_of_return))
    return [*passages, *weather_rights(services, policy, on)]


def weather_rights(services: Sequence[Service], policy: Policy, on: date) -> Iterator[Passage]:
    yield Passage(
        "Extreme heat",
        "Nobody is disconnected for nonpayment on a day for which the National Weather Service has issued or "
        f"announced a heat alert. If you are off on such a day, call {letterhead(policy, on).phone} to be reconnected. "
        f"We may ask for a payment plan of at most {number(policy.get(HEAT_PERCENT, on))}% of your monthly income.",
    )
    if policy.enabled(winter_terms.MORATORIUM, on) and any(map(winter_terms.may_heat_a_home, services)):
        yield Passage("Winter", winter_terms.rights_and_duties(policy, on))


def reconnection_terms(services: Sequence[Service], policy: Policy, on: date) -> str:
    fee = reconnection_fee(services, policy, on)
    return fee and f"{fee}. A deposit may also be required."


def reconnection_fee(services: Sequence[Service], policy: Policy, on: date) -> str:
    if policy.fee(RECONNECTION_FEE, on) is None:
        return ""
    fee = f"The fee to reconnect is {dollars(policy.fee_amount(RECONNECTION_FEE, on))}"
    electric = any(service.schedule.commodity == Commodity.ELECTRIC for service in services)
    if electric and policy.fee(REMOTE_RECONNECTION_FEE, on):
        fee += f", or {dollars(policy.fee_amount(REMOTE_RECONNECTION_FEE, on))} if it can be done remotely"
    return fee


_MEDICAL = "Tell us at once of a medical emergency in your home."


def _disputing(first: Notice, notice: Notice, terms: Terms) -> str:
    hearing = terms.hearing_deadline(first.date)
    if first.agreed_days:
        when = f"This notice is short, as you agreed. To keep service on, tell us by {long_date(notice.deadline_date)}."
        when += f" You may ask in writing for a hearing until {long_date(hearing)}." if hearing else ""
    elif hearing and hearing >= notice.date:
        when = f"You may ask for a hearing. Your written request must reach us by {long_date(hearing)}."
    else:
        when = f"Tell us by {long_date(notice.deadline_date)}."
    return f"{when} {terms.policy.get(HOW_TO_DISPUTE, notice.date)} Service stays on until it is decided."
