"""The month's round of meter reads."""

from decimal import Decimal

from django.db.models import OuterRef, Subquery

from accounts.models.meters import Installation, Read
from accounts.models.services import Disconnection
from accounts.reads import with_last_read
from core.batches import batches
from core.periods import Period
from office.demo.habits import Habit
from office.demo.town import Town


def read_meters(town: Town) -> None:
    kvarh = Read.objects.standing().filter(meter=OuterRef("meter"), kvarh__isnull=False).order_by("-date")
    due = (
        with_last_read(Installation.objects.filter(removed_date=None, service__end_date=None))
        .annotate(last_kvarh=Subquery(kvarh.values("kvarh")[:1]))
        .exclude(service__in=town.unread_service_ids)
        .select_related("meter", "service__schedule")
        .order_by("id")
    )
    off = set(Disconnection.objects.filter(on_date=None).values_list("service_id", flat=True))
    for batch in batches(due.iterator(), 2000):
        reads = []
        for each in batch:
            if each.last_read_date < town.day and each.service.schedule.billing_month in (None, town.day.month):
                last = Read(date=each.last_read_date, value=each.last_read, kvarh=each.last_kvarh or each.initial_kvarh)
                reads.append(_next_read(town, each, last, idle=each.service_id in off))
        Read.objects.bulk_create(reads)


def _next_read(town: Town, installed: Installation, last: Read, *, idle: bool) -> Read:
    use = _habit(town, installed).use(Period(last.date, town.day), town.random)
    scale = Decimal(0) if idle else 1 / installed.multiplier
    value = last.value + round(use.usage * scale)
    return Read(
        meter=installed.meter,
        date=town.day,
        value=value % installed.meter.capacity if installed.meter.capacity else value,
        kw=None if use.kw is None else round(use.kw * scale, 3),
        kvarh=None if use.kvarh is None or last.kvarh is None else last.kvarh + round(use.kvarh * scale),
        received=installed.initial_received,
        source="Meter route",
    )


def _habit(town: Town, installed: Installation) -> Habit:
    """A customer who has moved in since is like the others on the schedule."""
    habits, service = town.settler.habits, installed.service
    if service.pk not in habits:
        plans = [plan for kind in town.plan.kinds for plan in kind.services if plan.usage]
        alike = next((plan for plan in plans if plan.schedule == service.schedule), plans[0])
        habits[service.pk] = Habit.invent(alike, town.random)
    return habits[service.pk]
