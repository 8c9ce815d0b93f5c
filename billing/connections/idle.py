"""Idle service: the monthly fee runs on, and stays with the location when nobody holds the account."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models.services import Disconnection, Premises, Service
from accounts.water_services import water_services
from billing.connections.terms import IDLE_SERVICE, BadConnection, insist_on
from billing.models.moves import Application
from billing.models.unserved_lots import TitleNotice
from billing.moves import lock_premises
from core.figures import count, long_date
from core.money import Money, total
from core.pdf import render_pdf
from core.periods import DAY, Period, add_months, months_between
from rates.policy import Policy
from rates.pricing.engine import price
from rates.pricing.values import LineKind, Quantities
from rates.tariffs import RateBook
from rates.utility import letterhead


def idle_services() -> QuerySet[Service]:
    """Those that are off and still billed, and each location's last one if nobody has service there now."""
    off = Disconnection.objects.filter(service=OuterRef("pk"), on_date=None).exclude(cause=Disconnection.Cause.COURTESY)
    successors = water_services().filter(Q(end_date=None) | Q(pk__gt=OuterRef("pk")), premises=OuterRef("premises"))
    return water_services().filter(Q(Exists(off), end_date=None) | Q(~Exists(successors), end_date__isnull=False))


def whole_months(since: date, on: date) -> int:
    months = months_between(since, on)
    return max(months - (add_months(since, months) > on), 0)


def monthly_fee(service: Service, on: date) -> Money:
    """Its fixed charges for one month, at the rates of that day."""
    unused = Quantities(usage=Decimal(0), **service.priced_attributes())
    lines = price(RateBook().tariff(service.schedule_id), Period(on, on + DAY), unused)
    return total(line.amount for line in lines if line.kind == LineKind.FIXED)


def unpaid_idle_fees(application: Application, today: date) -> Iterator[str]:
    """An ordinary move-in may not step over months for which nobody paid."""
    if not Policy().enabled(IDLE_SERVICE, today):
        return
    left = idle_services().filter(requests__application=application, end_date__isnull=False)
    for since in filter(None, left.values_list("end_date", flat=True)):
        if months := whole_months(since, application.start_date):
            yield (
                f"The monthly water fee has gone unpaid here for {count(months, 'month')}. Withdraw this application, "
                f"and either reactivate the service from “Idle service” or start it from {long_date(since)}."
            )


def title_notice_pdf(service: Service, today: date) -> bytes:
    """The notice to take to the county, before it is recorded here."""
    policy = Policy()
    _insist_on_parcel(service.premises, policy, today)
    context = {
        "utility": letterhead(policy, today),
        "title": "Notice of water system fees attached to property",
        "premises": service.premises,
        "date": today,
        "fee": monthly_fee(service, today),
        "citation": policy.citation(IDLE_SERVICE, today),
    }
    return render_pdf("documents/connections/title_notice.html", context)


def _insist_on_parcel(premises: Premises, policy: Policy, today: date) -> None:
    insist_on(IDLE_SERVICE, "notices on a title", policy, today)
    if not premises.parcel:
        raise BadConnection("A notice on a title needs the parcel number. Enter it on the service's address first.")


def standing_notice(premises: Premises) -> TitleNotice | None:
    return premises.title_notices.filter(released_date=None).first()


@transaction.atomic
def record_notice(notice: TitleNotice, today: date) -> None:
    _insist_on_parcel(notice.premises, Policy(), today)
    lock_premises(notice.premises)
    if standing := standing_notice(notice.premises):
        raise BadConnection(f"Notice {standing.recording_number} is on this title already.")
    if notice.recorded_date > today:
        raise BadConnection(f"{long_date(notice.recorded_date)} is in the future.", field="recorded_date")
    notice.save()


@transaction.atomic
def release_notice(premises: Premises, release_number: str, today: date) -> None:
    lock_premises(premises)
    if (notice := standing_notice(premises)) is None:
        raise BadConnection("There is no notice on this title.")
    notice.released_date, notice.release_number = today, release_number
    notice.save()
