"""One row of an accounts file as unsaved records, checked without regard to any other row."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from accounts.importers import account_columns as columns
from accounts.importers.lookup import ACCOUNT
from accounts.models.customers import Account, Customer
from accounts.models.meters import Installation, Meter
from accounts.models.services import Premises, Service
from core.figures import long_date, number
from core.periods import DAY, Period
from core.refusals import Refusal
from core.tables import Column, Row
from core.tables.cells import plain_name
from rates.models.schedules import Metering, Schedule
from rates.models.utility import WaterSystem
from rates.pricing.engine import price
from rates.pricing.values import CannotPrice, Quantities
from rates.quotes import TRAITS
from rates.tariffs import RateBook

_YEAR = timedelta(days=365)
_SMALLEST_MULTIPLIER = Decimal("0.0001")


class BadService(Refusal):
    """`field` is the column."""


@dataclass
class ServiceRow:
    row: Row
    service: Service
    meter: Meter | None
    # None for a meter that comes without a read to start from.
    installation: Installation | None


def given(row: Row, fields: Mapping[str, Column[Any]]) -> dict[str, Any]:
    return {field: row[column] for field, column in fields.items() if column.name in row.values}


class ServiceReader:
    def __init__(self, today: date) -> None:
        self.today = today
        self._book = RateBook()
        self._schedules = {schedule.code.upper(): schedule for schedule in Schedule.objects.all()}
        systems = WaterSystem.objects.all()
        self._systems = {plain_name(name): system for system in systems for name in (system.code, system.name)}

    def read(self, row: Row) -> ServiceRow:
        self._check_dates(row)
        _join_street_lines(row)
        service = Service(
            account=_account(row),
            premises=Premises(
                **given(row, columns.SERVICE_ADDRESS), **given(row, columns.PREMISES), water_system=self._system(row)
            ),
            schedule=self._schedule(row),
            start_date=row[columns.SINCE],
            converted_date=row.get(columns.BILLED_THROUGH),
            traits=dict(row.get(TRAITS) or ()),
            **given(row, columns.ATTRIBUTES),
        )
        if (service.contract_rate or 0) >= 1000:
            raise BadService("This is too large for the price of a unit.", field="contract_rate")
        meter = _meter(row, service.schedule)
        return ServiceRow(row, service, meter, _installation(row, service, meter) if meter else None)

    def why_held(self, read: ServiceRow) -> str:
        """What a bill will need that the row does not give."""
        service, nothing = read.service, Decimal(0)
        if not read.installation and service.schedule.metering == Metering.REQUIRED:
            return "It needs a meter with a read to start from."
        idle = Quantities(usage=nothing, kw=nothing, sessions=nothing, **service.priced_attributes())
        tariff = self._book.tariff(service.schedule_id)
        try:
            # Rates that are still to be entered are no fault of the row.
            if any(version.start <= self.today < version.end for version in tariff.versions):
                price(tariff, Period(self.today, self.today + DAY), idle)
        except CannotPrice as refusal:
            return str(refusal)
        return ""

    def _check_dates(self, row: Row) -> None:
        since, through = row[columns.SINCE], row.get(columns.BILLED_THROUGH)
        if since > self.today + _YEAR:
            raise BadService(f"{long_date(since)} is more than a year away.", field="since")
        if through and through > self.today:
            raise BadService(f"{long_date(through)} is in the future.", field="billed_through")
        if through and through < since:
            raise BadService(f"This is before the move-in date, {long_date(since)}.", field="billed_through")

    def _schedule(self, row: Row) -> Schedule:
        schedule = self._schedules.get(row[columns.SCHEDULE].upper())
        if not schedule:
            raise BadService("There is no such rate schedule.", field="schedule")
        if schedule.vendor_billed:
            raise BadService("A vendor bills this schedule, so no service is put on it.", field="schedule")
        return schedule

    def _system(self, row: Row) -> WaterSystem | None:
        name = row.get(columns.WATER_SYSTEM)
        if name and plain_name(name) not in self._systems:
            raise BadService("There is no such water system.", field="water_system")
        return self._systems[plain_name(name)] if name else None


def _join_street_lines(row: Row) -> None:
    for street, second in columns.SECOND_LINES.items():
        if row.get(second):
            row.values[street] = f"{row.values.get(street, '')} {row[second]}".strip()
            if len(row.values[street]) > columns.LONGEST_STREET:
                raise BadService("With its first line, this is too long for a street.", field=second.name)


def _account(row: Row) -> Account:
    mailing = given(row, columns.MAILING_ADDRESS)
    for field, column in columns.MAILING_ADDRESS.items():
        if mailing and field not in mailing:
            raise BadService("A mailing address needs its street, city, state and ZIP code.", field=column.name)
    return Account(
        number=row[ACCOUNT],
        customer=Customer(**given(row, columns.CUSTOMER)),
        bill_by_email=bool(row.get(columns.EMAIL)),
        opened_date=row[columns.SINCE],
        **(mailing or given(row, columns.SERVICE_ADDRESS)),
    )


def _meter(row: Row, schedule: Schedule) -> Meter | None:
    """A file with no meter column at all brings the customers first. A blank in that column is a mistake."""
    if number_given := row.get(columns.METER):
        if schedule.metering == Metering.NONE:
            raise BadService(f"Schedule {schedule.code} is unmetered.", field="meter")
        return Meter(
            number=number_given, dials=row.get(columns.DIALS), remote_switch=bool(row.get(columns.REMOTE_SWITCH))
        )
    if schedule.metering == Metering.REQUIRED and columns.METER.name in row.places:
        raise BadService(f"Schedule {schedule.code} needs a meter.", field="meter")
    if row.get(columns.LAST_READ):
        raise BadService("The row has a read, but no meter.", field="meter")
    return None


def _installation(row: Row, service: Service, meter: Meter) -> Installation | None:
    if columns.LAST_READ.name not in row.places:
        return None
    first = row.get(columns.LAST_READ)
    if first is None:
        raise BadService("A meter needs the read from which its first bill counts.", field="last_read")
    if meter.capacity and first >= meter.capacity:
        raise BadService(f"A meter with {meter.dials} dials cannot show {number(first)}.", field="last_read")
    installation = Installation(
        service=service,
        meter=meter,
        installed_date=service.converted_date or service.start_date,
        **given(row, columns.REGISTERS),
    )
    if installation.multiplier < _SMALLEST_MULTIPLIER:
        raise BadService("This must be above zero.", field="multiplier")
    return installation
