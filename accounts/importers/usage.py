"""Periods that the former system billed, for charts, estimates, budgets and the ratchet."""

from collections import defaultdict
from collections.abc import Iterator

from accounts.importers.lookup import ACCOUNT, METER_SYNONYMS, find_numbered
from accounts.importers.units import convert
from accounts.models.customers import Account
from accounts.models.meters import Installation, Meter, PastUsage
from accounts.models.services import Service
from core.bulk import append
from core.figures import long_date
from core.imports.importer import Importer
from core.periods import Period
from core.refusals import Refusal
from core.tables import Column, Row, cells
from rates.models.schedules import Metering

METER = Column(
    "meter", cells.identifier(40), synonyms=METER_SYNONYMS, help="The service's meter now. Or give its account."
)
HOLDER = Column("account", ACCOUNT.parse, synonyms=ACCOUNT.synonyms, help="Enough if it has one metered service.")
SCHEDULE = Column(
    "schedule", cells.text(120), synonyms=("rate", "rate code"), help="Tells an account's services apart."
)
FROM = Column(
    "from",
    cells.day,
    required=True,
    synonyms=("start", "start date", "from date", "period start", "service from", "previous read date"),
    help="The date of the earlier read.",
)
TO = Column(
    "to",
    cells.day,
    required=True,
    synonyms=("end", "end date", "to date", "period end", "service to", "through", "read date"),
    help="The date of the later read.",
)
USAGE = Column(
    "usage",
    cells.quantity,
    required=True,
    synonyms=("consumption", "use", "billed usage"),
    help="After the multiplier.",
)
KW = Column(
    "kw", cells.quantity, synonyms=("demand", "peak kw", "demand kw"), help="Measured demand, after the multiplier."
)
UNIT = Column("unit", cells.text(20), synonyms=("units", "uom"), help="The usage's unit, if it is not the schedule's.")


class BadUsage(Refusal):
    pass


class UsageImporter(Importer):
    kind = "usage"
    title = "Usage history"
    description = "Usage and demand that the former system billed: a row for each service and period, 24 months back."
    columns = (METER, HOLDER, SCHEDULE, FROM, TO, USAGE, KW, UNIT)

    def load(self, rows: list[Row]) -> None:
        found = list(_services(rows))
        known = defaultdict(list)
        for past in PastUsage.objects.filter(service__in={service.pk for _, service in found}):
            known[past.service_id].append(past)
        fresh = []
        for row, service in found:
            try:
                past = _past_usage(row, service)
                if _is_known(past, known[service.pk]):
                    self.tally.skip(row)
                    continue
            except Refusal as refusal:
                row.refuse(refusal.field or TO, str(refusal))
                continue
            known[service.pk].append(past)
            fresh.append(past)
            self.tally.total(f"Usage in {service.schedule.unit}", past.usage)
        append(fresh, varying=("service", "start_date", "end_date", "usage", "kw"))


def _services(rows: list[Row]) -> Iterator[tuple[Row, Service]]:
    meters = dict(find_numbered([row for row in rows if row.get(METER)], METER, Meter.objects.all()))
    accounts = dict(find_numbered([row for row in rows if row.get(HOLDER)], HOLDER, Account.objects.all()))
    metered = Service.objects.exclude(schedule__metering=Metering.NONE).select_related("schedule")
    served = dict(Installation.objects.filter(meter__in=set(meters.values())).values_list("meter_id", "service_id"))
    by_id, by_account = metered.in_bulk(served.values()), defaultdict(list)
    for service in metered.filter(account__in=set(accounts.values())):
        by_account[service.account_id].append(service)
    for row in (row for row in rows if not row.problems):
        if row not in meters and row not in accounts:
            row.refuse(METER, "Give the meter or the account.")
            continue
        options = by_account[accounts[row].pk] if row in accounts else [by_id.get(served.get(meters[row].pk))]
        fitting = [
            service
            for service in options
            if service and (row not in meters or service.pk == served.get(meters[row].pk))
            if (row.get(SCHEDULE) or service.schedule.code).upper() == service.schedule.code.upper()
        ]
        if len(fitting) == 1:
            yield row, fitting[0]
        else:
            cause = "Several services fit: give the meter." if fitting else "No metered service fits this row."
            row.refuse(METER if row in meters else HOLDER, cause)


def _past_usage(row: Row, service: Service) -> PastUsage:
    period = Period(row[FROM], row[TO])
    taken_over = service.converted_date or service.start_date
    if period.end > taken_over:
        raise BadUsage(f"Meterbook bills this service from {long_date(taken_over)}, so its history ends by then.")
    try:
        usage = convert(row[USAGE], row[UNIT], service.schedule.unit) if row.get(UNIT) else round(row[USAGE], 4)
    except ValueError as cause:
        raise BadUsage(str(cause), field=UNIT.name) from None
    kw = round(row[KW], 4) if KW.name in row.values else None
    return PastUsage(service_id=service.pk, start_date=period.start, end_date=period.end, usage=usage, kw=kw)


def _is_known(past: PastUsage, others: list[PastUsage]) -> bool:
    """Whether the very same period is stored. One that overlaps another is refused."""
    for other in others:
        if (other.start_date, other.end_date, other.usage, other.kw) == (
            past.start_date,
            past.end_date,
            past.usage,
            past.kw,
        ):
            return True
        if other.start_date < past.end_date and past.start_date < other.end_date:
            raise BadUsage(f"The service already has other figures for {Period(other.start_date, other.end_date)}.")
    return False
