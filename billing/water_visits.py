"""What a visit to a water customer costs: an inspection by the minute, and a meter that still cannot be reached."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.urls import reverse

from accounts.cross_connection.surveys import INSPECTION_FEE
from accounts.locking import lock
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.cross_connection import Survey
from accounts.models.meters import Read
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.order_terms import TRIP_FEE
from accounts.water_services import water_services
from accounts.work import finish_work, raise_work
from billing.drafting.drafts import Occasion
from billing.fees import fee_entry
from billing.ledger import post
from billing.models.bills import Basis, BilledService, BillKind
from billing.models.ledger import LedgerEntry
from billing.statements import Statement
from core.figures import count, long_date
from core.models.audit import audit
from core.money import usd
from core.refusals import Refusal
from rates.policy import Policy, Setting, whole

NO_ACCESS_CYCLES = Setting("no_access_cycles", "Cycles without access to a meter after which a visit is charged", whole)


class NoVisitCharge(Refusal):
    pass


def charge_inspection(survey: Survey, today: date) -> None:
    policy = Policy()
    if not survey.minutes or policy.fee(INSPECTION_FEE, survey.date) is None:
        return
    amount = usd(policy.fee_amount(INSPECTION_FEE, survey.date).amount * survey.minutes / 60)
    fee = fee_entry(survey.account_id, INSPECTION_FEE, today, policy, amount=amount, key=survey.key)
    fee.description = f"{fee.description}: {count(survey.minutes, 'minute')} on {long_date(survey.date)}"
    service = water_services().filter(account=survey.account, premises=survey.premises).last()
    fee.fund = service.fund if service else ""
    for charged in post([fee]):
        audit(f"Charged a fee: {charged}", account_id=survey.account_id)


def watch_for_unread_meters(statements: Sequence[Statement], occasion: Occasion) -> None:
    """At most one query for a chunk."""
    cycles = occasion.policy.optional(NO_ACCESS_CYCLES, occasion.through)
    if not cycles or occasion.kind != BillKind.REGULAR:
        return
    raise_work(
        WorkItem(
            key=_work_key(each.service.pk, each.record.span_start),
            account_id=statement.bill.account_id,
            date=statement.bill.date,
            title=f"Send someone to read the meter at {each.service.premises.street}"[:200],
            detail=f"It has not been read since {long_date(each.record.span_start)}. "
            "If they cannot get to it either, charge for the visit.",
            url=reverse("billing:no-access", args=[each.service.pk]),
        )
        for statement in statements
        for each in statement.draft.services
        if each.measured.basis in (Basis.UNREAD, Basis.ESTIMATED) and each.measured.cycles >= cycles
    )


def unread_bill(service: Service, visited: date) -> BilledService | None:
    """The last bill before a visit, if the meter had no read for it and has had none since."""
    last = service.billed.standing().filter(bill__date__lte=visited).order_by("sequence").last()
    if last is None or not last.awaits_read:
        return None
    reads = Read.objects.standing().filter(meter__installations__service=service)
    return None if reads.filter(date__gt=last.span_start_date, date__lte=visited).exists() else last


@transaction.atomic
def charge_for_no_access(service: Service, visited: date, obstacle: str, today: date) -> LedgerEntry:
    """Someone was sent to a meter that had gone unread for want of access, and could not reach it either."""
    lock(service.account)
    policy = Policy()
    cycles = policy.get(NO_ACCESS_CYCLES, today)
    if visited > today:
        raise NoVisitCharge("That day is in the future.", field="visited")
    last = unread_bill(service, visited)
    if last is None or last.span_cycles < cycles:
        raise NoVisitCharge(f"The visit is charged only after {count(cycles, 'billing cycle')} without a read.")
    key = f"no-access:{service.pk}:{visited}"
    fee = fee_entry(service.account_id, policy.get(TRIP_FEE, today), today, policy, key=key)
    fee.fund, fee.description = service.fund, f"{fee.description}: no access to the meter on {long_date(visited)}"
    if not post([fee]):
        raise NoVisitCharge("That day's visit has been charged.", field="visited")
    audit(f"Charged a fee: {fee}. {obstacle}", account_id=service.account_id)
    finish_work([_work_key(service.pk, last.span_start_date)], f"No access on {long_date(visited)}.")
    send_letter(
        service.account,
        "documents/no_access.html",
        {"service": service, "since": last.span_start_date, "visited": visited, "obstacle": obstacle, "fee": fee},
        kind="letter",
        title="We could not get to your meter",
        on=today,
        key=key,
        channel=preferred_channel(service.account),
    )
    return fee


def _work_key(service_id: int, since: date) -> str:
    return f"unread:{service_id}:{since}"
