"""Starts a study, and prices its services a chunk at a time."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal

from celery import shared_task
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Count, F, Max
from django.utils import timezone

from accounts.models.meters import PastUsage
from accounts.models.services import Service
from billing.models.bills import BilledService
from billing.models.rate_studies import RateStudy, StudiedService
from billing.rate_study.usage import History, load_histories, year_of
from core.batches import batches
from core.models.audit import audit
from core.money import usd
from core.periods import Period, add_months, month_of
from core.refusals import Refusal
from rates.history import in_force
from rates.models.versions import ScheduleVersion
from rates.pricing.engine import price
from rates.pricing.faults import blank_prices
from rates.pricing.lines import sum_of
from rates.pricing.tariff import Tariff
from rates.pricing.values import CannotPrice
from rates.publishing import neighbors
from rates.review import fingerprint
from rates.tariffs import RateBook

CHUNK_SIZE = 500
_LOST_AFTER, _GIVEN_UP_AFTER = timedelta(minutes=10), timedelta(days=2)


class CannotStudy(Refusal):
    pass


@transaction.atomic
def start_study(drafts: Sequence[ScheduleVersion], today: date) -> RateStudy:
    """A draft with no earlier rates to be compared with is passed over."""
    if len({draft.schedule_id for draft in drafts}) < len(drafts):
        raise CannotStudy("Two of these drafts are for the same schedule. Review and study them one at a time.")
    if blanks := blank_prices([row for draft in drafts for row in draft.rows()]):
        raise CannotStudy(f"These prices are still to be entered: {'; '.join(blanks)}.")
    pairs = [(old, draft) for draft in drafts if (old := in_force(draft.schedule, today) or neighbors(draft)[0])]
    if not pairs:
        raise CannotStudy("There are no earlier rates to compare with.")
    year, studied = _last_year(today), [draft for _, draft in pairs]
    service_ids = _service_ids(studied, year)
    study = RateStudy.objects.create(
        version_ids=[[old.pk, draft.pk] for old, draft in pairs],
        fingerprint=fingerprint(studied),
        codes=", ".join(draft.schedule.code for draft in studied),
        start_date=year.start,
        end_date=year.end,
        service_count=len(service_ids),
    )
    audit(f"Started {str(study).lower()}, of schedules {study.codes}")
    transaction.on_commit(lambda: _enqueue(study, service_ids), robust=True)
    return study


@shared_task
def resume_studies() -> None:
    """Queue again the services of recent studies whose tasks were lost."""
    now = timezone.now()
    recent = RateStudy.objects.filter(outdated=False, created_at__range=(now - _GIVEN_UP_AFTER, now - _LOST_AFTER))
    for study in recent.annotate(done=Count("results")).filter(done__lt=F("service_count")):
        done = set(study.results.values_list("service", flat=True))
        drafts = ScheduleVersion.objects.filter(pk__in=study.draft_ids)
        left = [pk for pk in _service_ids(drafts, study.year) if pk not in done]
        # Services may have changed schedule since it began.
        RateStudy.objects.filter(pk=study.pk).update(
            service_count=len(done) + len(left), outdated=not is_current(study)
        )
        _enqueue(study, left)


@shared_task(autoretry_for=(OperationalError, InterfaceError), retry_backoff=True, max_retries=8)
def study_services(study_id: int, service_ids: list[int]) -> None:
    """Safe to repeat: a service has one result in a study."""
    study, book = RateStudy.objects.get(pk=study_id), RateBook()
    versions = ScheduleVersion.objects.in_bulk([pk for pair in study.version_ids for pk in pair])
    tariffs = {
        versions[new].schedule_id: (book.as_if_always(versions[old]), book.as_if_always(versions[new]))
        for old, new in study.version_ids
        if old in versions and new in versions
    }
    # Checked after the figures were read, so that no study mixes two states of a draft.
    if not is_current(study) or len(tariffs) < len(study.version_ids):
        RateStudy.objects.filter(pk=study_id).update(outdated=True)
        return
    ratchet = max(version.ratchet_months for version in versions.values())
    history = load_histories(service_ids, study.year, ratchet)
    services = Service.objects.filter(pk__in=service_ids).select_related("schedule")
    StudiedService.objects.bulk_create(
        [_studied(study, service, history[service.pk], tariffs.get(service.schedule_id)) for service in services],
        ignore_conflicts=True,
    )


def is_current(study: RateStudy) -> bool:
    """Whether the drafts still have the figures that were studied."""
    drafts = ScheduleVersion.objects.filter(pk__in=study.draft_ids).prefetch_related("charges")
    return fingerprint(drafts) == study.fingerprint


def _service_ids(drafts: Iterable[ScheduleVersion], year: Period) -> list[int]:
    services = Service.objects.filter(schedule__in=[draft.schedule_id for draft in drafts], start_date__lt=year.end)
    return list(services.exclude(end_date__lt=year.start).order_by("pk").values_list("pk", flat=True))


def _enqueue(study: RateStudy, service_ids: list[int]) -> None:
    for chunk in batches(service_ids, CHUNK_SIZE):
        study_services.delay(study.pk, list(chunk))


def _last_year(today: date) -> Period:
    """Twelve calendar months, ending with the last one that has usage."""
    ends = [
        model.objects.filter(end_date__lte=today).aggregate(last=Max("end_date"))["last"]
        for model in (BilledService, PastUsage)
    ]
    end = month_of(max(filter(None, ends), default=add_months(today, -1))).end
    return Period(add_months(end, -12), end)


def _studied(
    study: RateStudy, service: Service, history: History, tariffs: tuple[Tariff, Tariff] | None
) -> StudiedService:
    try:
        if tariffs is None:
            raise CannotPrice("It has moved to another schedule.")
        (old, months), (new, _) = (_year_total(tariff, service, history, study.year) for tariff in tariffs)
        left_out = "" if months else "It has no usage on file for these months."
    except CannotPrice as refusal:
        old, new, months, left_out = Decimal(0), Decimal(0), 0, str(refusal)
    return StudiedService(
        study=study,
        service=service,
        schedule=service.schedule,
        months=months,
        old=usd(old),
        new=usd(new),
        change=usd(new - old),
        left_out=left_out,
    )


def _year_total(tariff: Tariff, service: Service, history: History, year: Period) -> tuple[Decimal, int]:
    total, months = Decimal(0), 0
    for period, quantities in year_of(service, history, year, tariff.ratchet_months(year)):
        total += sum_of(price(tariff, period, quantities))
        months += quantities.months
    return total, months
