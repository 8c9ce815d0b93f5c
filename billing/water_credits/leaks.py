"""The leak adjustment: usage far above last year's is billed at a part of its price, for one month."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from accounts.locking import lock
from accounts.models.services import Service
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.models.bills import Basis, BilledService
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.moves import Application
from billing.models.water_credits import STANDING, LeakAdjustment
from billing.service_details import as_billed
from billing.water_credits import terms
from billing.water_credits.last_year import history_before, last_years_usage, monthly
from billing.water_credits.leak_watch import watch_key
from billing.water_credits.posting import give, insist_as_shown, with_tax, withdraw_credits
from billing.water_credits.terms import NoCredit
from core.figures import long_date, number
from core.money import Money
from core.periods import Period
from rates.models.schedules import Commodity, CustomerClass
from rates.policy import Policy
from rates.pricing.engine import price
from rates.pricing.lines import line
from rates.pricing.values import Line, LineKind, Quantities
from rates.tariffs import RateBook


@dataclass(frozen=True)
class Findings:
    """What staff found out about a leak."""

    source: str
    repaired_date: date
    confirmed_by: str
    single_family: bool
    # Those of the policy's that hold, in its words.
    conditions: Sequence[str]
    exclusions: Sequence[str] = ()


def metered_bills(service: Service) -> QuerySet[BilledService]:
    billed = service.billed.standing().exclude(basis=Basis.UNMETERED)
    return billed.select_related("bill", "schedule").order_by("-sequence")


def work_out(billed: BilledService, today: date, policy: Policy, rates: RateBook) -> LeakAdjustment:
    """The unsaved adjustment that a bill would get. It refuses where the records alone rule one out."""
    terms.insist_on_offer(terms.LEAK_ADJUSTMENTS, policy, today)
    _check_bill(billed)
    service, span, months = billed.service, _span(billed), max(billed.span_cycles, billed.months, 1)
    last_year = last_years_usage(history_before([service.pk], span.start, span.start)[service.pk], span, months)
    if last_year is None:
        raise NoCredit("There is no metered usage for the same period of the year before, to compare this with.")
    times, percent = policy.get(terms.USUAL_TIMES, today), policy.get(terms.LEAK_PRICE_PERCENT, today)
    usage, usual = monthly(billed.span_usage, months), last_year * times
    if usage <= usual:
        raise NoCredit(
            f"{number(usage)} {billed.unit} is not above {number(usual)}, which is {number(times)} times "
            f"the {number(last_year)} of the year before."
        )
    # A read that covers several months was priced as so many like months, so one of those is priced here.
    quantities = Quantities(usage=usage, usage_start=span.start, **as_billed(service, billed).priced_attributes())
    tariff = rates.tariff(billed.schedule_id)
    charged, as_usual = (price(tariff, billed.period, replace(quantities, usage=each)) for each in (usage, usual))
    credit = LeakAdjustment(
        account=service.account,
        service=service,
        billed=billed,
        date=today,
        fund=billed.fund,
        description=f"Leak adjustment for {span}",
        usage=usage,
        last_years_usage=last_year,
        usual_usage=usual,
    )
    forgiven = _forgiven(charged, as_usual, 100 - percent, policy.citation(terms.LEAK_PRICE_PERCENT, today))
    credit.itemize(with_tax(list(forgiven), charged))
    if credit.amount.amount <= 0:
        raise NoCredit("Nothing was charged for the extra water, so there is nothing to credit.")
    return credit


@transaction.atomic
def adjust_for_leak(
    billed: BilledService, findings: Findings, today: date, *, shown: Money, by: User | None, key: str
) -> LeakAdjustment:
    """`shown` is the credit that staff were shown. Any other is refused."""
    lock(billed.service.account)
    if first := LeakAdjustment.objects.filter(key=key).first():
        return first
    policy = Policy()
    credit = work_out(billed, today, policy, RateBook())
    _check_findings(billed, findings, policy, today)
    insist_as_shown(credit.amount, shown)
    credit.key, credit.source = key, findings.source.strip().rstrip(".")
    credit.repaired_date, credit.confirmed_by = findings.repaired_date, findings.confirmed_by
    give([credit], today, by)
    earlier = LeakAdjustment.objects.filter(service=billed.service_id, billed__sequence=billed.sequence)
    finish_work([watch_key(billed.service_id, billed.end_date), *map(_redo_key, earlier)], str(credit))
    return credit


def follow_cancelled_bills(entries: Sequence[LedgerEntry]) -> None:
    """An adjustment is a part of its bill's charges, so it goes when they do. Other postings cost no query."""
    cancelled = {each.reverses.bill_id: each.date for each in entries if each.kind == EntryKind.BILL and each.reverses}
    for credit in LeakAdjustment.objects.filter(billed__bill__in=cancelled, status__in=STANDING) if cancelled else ():
        today = cancelled[credit.billed.bill_id]
        withdraw_credits([credit], "Its bill was cancelled.", today)
        item = WorkItem(
            key=_redo_key(credit),
            account=credit.account,
            date=today,
            title="Work out a leak adjustment again",
            detail=f"{credit} was withdrawn because its bill was cancelled. The corrected bill may be owed one.",
            url=reverse("billing:leak-bills", args=[credit.service_id]),
        )
        raise_work([item])


def _redo_key(credit: LeakAdjustment) -> str:
    return f"leak-again:{credit.pk}"


def _span(billed: BilledService) -> Period:
    return Period(billed.span_start_date, billed.end_date)


def _forgiven(charged: list[Line], as_usual: list[Line], percent: Decimal, citation: str) -> Iterator[Line]:
    """For each block, what the leak added to it, at the part of its price that is not billed."""
    usual = {(each.description, each.unit_price): each.quantity for each in as_usual}
    for each in charged:
        leaked = each.quantity - usual.get((each.description, each.unit_price), 0)
        if each.kind == LineKind.USAGE and leaked > 0 and each.unit_price:
            what = f"{number(percent)}% off: {each.description}"
            yield line(each.kind, what, leaked, each.unit, each.unit_price * percent / 100, citation)


def _check_bill(billed: BilledService) -> None:
    several = Application.objects.filter(requests__service=billed.service_id).exclude(use=Application.Use.SINGLE)
    if billed.commodity != Commodity.WATER:
        raise NoCredit("Only a water bill can be adjusted for a leak.")
    if billed.schedule.customer_class != CustomerClass.RESIDENTIAL or several.exists():
        raise NoCredit("Only a single-family home can have a leak adjustment.")
    if not BilledService.objects.standing().filter(pk=billed.pk).exists():
        raise NoCredit("This bill has been cancelled. Adjust the one that replaced it.")
    if billed.basis != Basis.ACTUAL:
        raise NoCredit("This bill does not rest on an actual read.")
    _check_one_month(billed, billed.period.last_day)


def _check_one_month(billed: BilledService, repaired: date) -> None:
    """Two bills are for one leak if it was not repaired before the later one began."""
    others = LeakAdjustment.objects.filter(service=billed.service_id, status__in=STANDING).select_related("billed")
    for other in others:
        if other.billed == billed:
            raise NoCredit(f"This bill was adjusted on {long_date(other.date)}.")
        if billed.span_start_date <= other.repaired_date and other.billed.span_start_date <= repaired:
            raise NoCredit(f"Only one month of a leak is adjusted, and {_span(other.billed)} has been.")


def _check_findings(billed: BilledService, findings: Findings, policy: Policy, today: date) -> None:
    if not findings.single_family:
        raise NoCredit("Only a single-family home can have a leak adjustment.", field="single_family")
    if findings.exclusions:
        raise NoCredit(f"The policy gives no adjustment for this: {findings.exclusions[0]}.", field="exclusions")
    if unmet := [each for each in policy.get(terms.CONDITIONS, today) if each not in findings.conditions]:
        raise NoCredit(f"Every condition must hold, and this one does not: {unmet[0]}.", field="conditions")
    if not billed.span_start_date <= findings.repaired_date <= today:
        since = long_date(billed.span_start_date)
        raise NoCredit(f"The repair must be between {since}, when this period began, and today.", field="repaired_date")
    _check_one_month(billed, findings.repaired_date)
