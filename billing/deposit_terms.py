"""How large a deposit should be."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_DOWN, Decimal

from django.db.models import Q, Sum

from accounts.models.customers import Account
from accounts.models.services import Service
from billing.models.bills import Basis, BilledService
from billing.usage import usage_history
from core.figures import count
from core.money import CENT, ZERO, Money, dollars, total, usd
from core.periods import Period, add_months
from core.refusals import Refusal
from rates.models.schedules import Commodity, CustomerClass, Metering
from rates.policy import Policy, Setting, whole, words
from rates.pricing.engine import price
from rates.pricing.values import Quantities
from rates.tariffs import RateBook

MONTHS = Setting("deposit_months", "Months of charges in a deposit", whole)
MOST_MONTHS = Setting("deposit_most_months", "Most that a deposit may be, in twelfths of a year's billing", whole)
HISTORY_MONTHS = Setting("deposit_history_months", "Months of usage that a deposit is worked out from", whole)
REQUIRED_CLASSES = Setting(
    "deposit_required_classes",
    "Classes of electric service that must give a deposit",
    words,
    "Of commercial and industrial, with commas between, or none.",
)
_DAYS_IN_MONTH = Decimal("30.4")


class BadDeposit(Refusal):
    pass


@dataclass(frozen=True)
class Load:
    """A month's usage and demand."""

    usage: Decimal | None
    kw: Decimal | None = None


@dataclass(frozen=True)
class Suggestion:
    amount: Money
    explanation: str
    # The part that policy insists on, and the most that it allows.
    least: Money = ZERO
    most: Money | None = None


def strictest_class(services: Iterable[Service], policy: Policy, on: date) -> str:
    """Industrial or commercial, if a service is of a class that must give a deposit. Otherwise nothing."""
    required = policy.optional(REQUIRED_CLASSES, on) or ()
    classes = {each.schedule.customer_class for each in services if each.schedule.commodity == Commodity.ELECTRIC}
    ranked = (CustomerClass.INDUSTRIAL, CustomerClass.COMMERCIAL)
    return next((each for each in ranked if each in classes and each in required), "")


def suggest_deposit(account: Account, today: date) -> Suggestion:
    """For all of an account's services, before counting any deposit that it has."""
    services = account.services.filter(end_date=None).select_related("schedule", "premises")
    return suggest_for([(service, ()) for service in services], today)


def suggest_for(services: Sequence[tuple[Service, Sequence[Load]]], today: date) -> Suggestion:
    """Each service, saved or not, comes with the months that its customer expects. None means by history."""
    if not services:
        raise BadDeposit("There is no service to work a deposit out from.")
    policy, book = Policy(), RateBook()
    months = policy.get(MONTHS, today)
    amounts, least, averages, explanations = [], [], [], []
    for service, expected in services:
        loads, source = (expected, "the load expected") if expected else _past_loads(service, policy, today)
        charges = [_charge(service, load, book, today) for load in loads]
        averages.append(sum(charges, Decimal(0)) / len(charges))
        held_to = strictest_class([service], policy, today)
        if held_to == CustomerClass.INDUSTRIAL:
            amounts.append(total(sorted(charges * (1 if len(charges) >= months else months))[-months:]))
            rule = f"the {count(months, 'highest month')}"
        else:
            amounts.append(usd(averages[-1] * months))
            rule = count(months, "average month")
        least.append(amounts[-1] if held_to else ZERO)
        explanations.append(
            f"{service.schedule.name}: {dollars(amounts[-1])} is {rule} at today's rates, from {source}."
        )
    twelfths = policy.optional(MOST_MONTHS, today)
    most = None if twelfths is None else usd((sum(averages, Decimal(0)) * twelfths).quantize(CENT, ROUND_DOWN))
    amount = total(amounts) if most is None else min(total(amounts), most)
    return Suggestion(amount, " ".join(explanations), total(least), most)


def _past_loads(service: Service, policy: Policy, today: date) -> tuple[Sequence[Load], str]:
    """A month for each that was read at the premises, or else the schedule's average month."""
    if service.schedule.metering == Metering.NONE:
        return [Load(None)], "its fixed charges"
    since = add_months(today, -policy.get(HISTORY_MONTHS, today))
    here = Service.objects.filter(Q(pk=service.pk) | Q(end_date__isnull=False) if service.pk else Q())
    here = here.filter(premises=service.premises_id, schedule=service.schedule)
    loads = []
    for history in usage_history(here.values_list("pk", flat=True), since, today).values():
        for used in history:
            if used.basis == Basis.ACTUAL and (months := round(used.span.days / _DAYS_IN_MONTH)):
                loads += [Load(used.span_usage / months, used.kw)] * months
    if loads:
        return loads, f"the {count(len(loads), 'month')} on record at this address"
    similar = BilledService.objects.standing().filter(schedule=service.schedule, end_date__gte=since, partial=False)
    sums = similar.filter(usage__isnull=False).aggregate(used=Sum("usage"), peaks=Sum("kw"), cycles=Sum("months"))
    if not sums["cycles"]:
        return [Load(Decimal(0))], "its fixed charges, as there is no usage to go by"
    months = sums["cycles"] * (12 if service.schedule.billing_month else 1)
    average = Load(sums["used"] / months, (sums["peaks"] or Decimal(0)) / sums["cycles"])
    return [average], "other customers on its schedule"


def _charge(service: Service, load: Load, book: RateBook, today: date) -> Decimal:
    """A schedule that is billed once a year is priced for twelve such months, and shared among them."""
    months = 12 if service.schedule.billing_month else 1
    usage = None if load.usage is None else (load.usage * months).quantize(CENT)
    quantities = Quantities(usage=usage, kw=(load.kw or Decimal(0)).quantize(CENT), **service.priced_attributes())
    lines = price(book.tariff(service.schedule_id), Period(today, add_months(today, months)), quantities)
    return sum((line.amount for line in lines), Decimal(0)) / months
