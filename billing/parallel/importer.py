"""The former system's bills, as a kind of file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Count, Q

from accounts.importers import usage
from accounts.importers.lookup import find_numbered
from accounts.importers.units import convert
from accounts.models.customers import Account
from accounts.models.meters import Meter
from accounts.models.services import Service
from billing.models.parallel import Finding, OldBill, ParallelRun
from billing.parallel.repricing import reprice
from core.figures import long_date
from core.imports.importer import Importer
from core.menu import Link, link
from core.periods import Period
from core.refusals import Refusal
from core.tables import Column, Row, cells


def _months(cell: str) -> int:
    if not 1 <= (months := cells.whole(cell)) <= 24:
        raise ValueError("Write a number of months from 1 to 24.")
    return months


ACCOUNT = replace(usage.HOLDER, help="Enough if it has one service.")
METER = replace(usage.METER, help="The service's meter. Or give its account.")
SCHEDULE, FROM, TO, KW, UNIT = usage.SCHEDULE, usage.FROM, usage.TO, usage.KW, usage.UNIT
USAGE = replace(usage.USAGE, required=False, help="As billed, after the multiplier. Empty for an unmetered service.")
KVARH = Column("kvarh", cells.quantity)
AMOUNT = Column(
    "amount",
    cells.amount,
    required=True,
    synonyms=("charges", "current charges", "new charges", "billed", "amount billed", "bill amount", "total"),
    help="This service's charges for the period, with taxes and discounts. No earlier balance, late fee or donation.",
)
BILL_DATE = Column(
    "bill_date",
    cells.day,
    synonyms=("billed on", "billing date"),
    help="Names the run's month. Empty: the later read does.",
)
PARTIAL = Column(
    "partial", cells.flag, synonyms=("prorated",), help="yes for an opening or closing bill. Empty: by the move dates."
)
MONTHS = Column("months", _months, help="How many months' fixed charges it bears. Empty: by the dates.")

_GIVEN = ("run_id", "old_rate", "start_date", "usage", "kw", "kvarh", "partial", "months", "old")


class BadOldBill(Refusal):
    pass


class OldBillsImporter(Importer):
    kind = "old-bills"
    title = "Old system's bills"
    description = "For a parallel run: a row for each service that the former system billed. Nothing is posted."
    columns = (ACCOUNT, METER, SCHEDULE, FROM, TO, USAGE, KW, KVARH, UNIT, AMOUNT, BILL_DATE, PARTIAL, MONTHS)

    @classmethod
    def next_steps(cls) -> list[Link]:
        return [link("See the comparison", "billing:latest-parallel-run", primary=True)]

    @cached_property
    def _runs(self) -> dict[date, ParallelRun]:
        return {}

    def load(self, rows: list[Row]) -> None:
        found = list(_candidates(rows))
        stored = OldBill.objects.filter(service__in={service.pk for _, services in found for service in services})
        known = {(each.service_id, each.end_date): each for each in stored.defer("lines")}
        fresh, replaced = [], []
        for row, services in found:
            try:
                bill = self._bill(row, services)
            except Refusal as refusal:
                row.refuse(refusal.field or TO, str(refusal))
                continue
            self.tally.total("Billed by the old system", bill.old)
            if earlier := known.get((bill.service_id, bill.end_date)):
                if all(getattr(earlier, name) == getattr(bill, name) for name in _GIVEN):
                    self.tally.skip(row)
                    continue
                self.tally.warn(row, "This replaces the bill that was loaded before for that service and read date.")
                replaced.append(earlier.pk)
            fresh.append(bill)
        OldBill.objects.filter(pk__in=replaced).delete()
        OldBill.objects.bulk_create(fresh)

    def finish(self) -> None:
        ParallelRun.objects.filter(bills=None).delete()
        for month, run in sorted(self._runs.items()):
            reprice(run)
            counts = run.bills.aggregate(bills=Count("pk"), agree=Count("pk", Q(finding=Finding.AGREES)))
            self.tally.total(f"{month:%B %Y}: bills that agree to the cent", counts["agree"])
            self.tally.total(f"{month:%B %Y}: bills that do not", counts["bills"] - counts["agree"])

    def _bill(self, row: Row, services: list[Service]) -> OldBill:
        period = Period(row[FROM], row[TO])
        if period.end > self.today:
            raise BadOldBill("This is in the future.")
        service = self._service(row, period, services)
        used = row.get(USAGE)
        try:
            used = convert(used, row[UNIT], service.schedule.unit) if used and row.get(UNIT) else used
        except ValueError as cause:
            raise BadOldBill(str(cause), field=UNIT.name) from None
        month = (row.get(BILL_DATE) or period.end).replace(day=1)
        if month not in self._runs:
            self._runs[month] = ParallelRun.objects.get_or_create(month=month)[0]
        return OldBill(
            run=self._runs[month],
            service=service,
            schedule_id=service.schedule_id,
            old_rate=row.get(SCHEDULE) or "",
            start_date=period.start,
            end_date=period.end,
            usage=_stored(used),
            kw=_stored(row.get(KW)),
            kvarh=_stored(row.get(KVARH)),
            partial=row.get(PARTIAL),
            months=row.get(MONTHS),
            old=row[AMOUNT],
        )

    def _service(self, row: Row, period: Period, services: list[Service]) -> Service:
        """The old system's rate codes may be its own, so one only tells an account's services apart."""
        named = METER.name if row.get(METER) else ACCOUNT.name
        fitting = [
            each for each in services if each.start_date < period.end and (each.end_date or date.max) > period.start
        ]
        code, used = (row.get(SCHEDULE) or "").upper(), row.get(USAGE)
        fitting = [each for each in fitting if each.schedule.code.upper() == code] or fitting
        # A usage of 0 could be either a meter's or a light's.
        if used != 0:
            fitting = [each for each in fitting if bool(each.installations.all()) == bool(used)] or fitting
        if not fitting:
            raise BadOldBill(f"No service fits this row from {period}.", field=named)
        # Rows for services that nothing tells apart, such as two yard lights, are taken in order.
        if len(fitting) > 1 and any(
            each.installations.all() or each.schedule != fitting[0].schedule for each in fitting
        ):
            raise BadOldBill("Several services fit: give the meter or the schedule.", field=named)
        place = self.tally.occurrence(f"{fitting[0].pk} {period.end}")
        if place > len(fitting):
            raise BadOldBill(f"This service has a bill to {long_date(period.end)} above. Add its lines up in one row.")
        return fitting[place - 1]


def _stored(quantity: Decimal | None) -> Decimal | None:
    return None if quantity is None else round(quantity, 4)


def _candidates(rows: list[Row]) -> Iterator[tuple[Row, list[Service]]]:
    """Each row with the services that its account and its meter name."""
    meters = dict(find_numbered([row for row in rows if row.get(METER)], METER, Meter.objects.all()))
    accounts = dict(find_numbered([row for row in rows if row.get(ACCOUNT)], ACCOUNT, Account.objects.all()))
    metered = Service.objects.filter(installations__meter__in=set(meters.values())).values("pk")
    named = Service.objects.filter(Q(account__in=set(accounts.values())) | Q(pk__in=metered))
    by_account, by_meter = defaultdict(list), defaultdict(list)
    for service in named.prefetch_related("schedule", "installations"):
        by_account[service.account_id].append(service)
        for meter_id in {each.meter_id for each in service.installations.all()}:
            by_meter[meter_id].append(service)
    for row in (row for row in rows if not row.problems):
        if row in meters:
            served = by_meter[meters[row].pk]
            yield row, [each for each in served if row not in accounts or each.account_id == accounts[row].pk]
        elif row in accounts:
            yield row, by_account[accounts[row].pk]
        else:
            row.refuse(ACCOUNT, "Give the account or the meter.")
