"""A version's figures and a schedule's terms, in words."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from core.figures import count, long_date, number, unit_price
from core.periods import DAY
from rates.models.schedules import Metering, Schedule
from rates.models.versions import ScheduleVersion
from rates.pricing.attributes import LABELS
from rates.pricing.rows import TABLES, Basis, Row

_PER = {
    Basis.MONTH: "a month",
    Basis.DAY: "a day",
    Basis.YEAR: "a year",
    Basis.BILL: "a bill",
    Basis.CYCLE: "a billing cycle",
    Basis.FIXTURE: "a month for each fixture",
    Basis.LOT: "a month for each lot",
    Basis.METER_EQUIVALENT: "a month for each meter equivalent",
    Basis.FORECAST_KW: "a month per {many}kW of forecast demand",
    Basis.SQUARE_FEET: "a month per {many}square feet",
    Basis.SESSION: "a session",
    Basis.DEMAND: "per {many}kW",
    Basis.MONTHLY_MINIMUM: "a month, at least",
    Basis.DAILY_MINIMUM: "a day, at least",
    Basis.YEARLY_MINIMUM: "a year, at least",
    Basis.HORSEPOWER_MINIMUM: "a year for each horsepower, at least",
}
_ONE = {"gallons": "gallon", "cubic feet": "cubic foot"}
_BLOCK_UNITS = {Basis.DEMAND: "kW", Basis.DAILY_USAGE: "{unit} a day", Basis.USAGE_PER_KW: "{unit} for each kW"}


class Figure(NamedTuple):
    name: str
    applies: str
    text: str
    basis: Basis
    # The price of a single unit.
    unit_value: Decimal | None
    citation: str


def figures(version: ScheduleVersion) -> list[Figure]:
    return [figure(row, version.schedule.unit) for row in version.rows()]


def figure(row: Row, unit: str) -> Figure:
    applies = "; ".join(filter(None, (row.conditions, _block(row, unit))))
    return Figure(row.name, applies, _price(row, unit), row.basis, row.price and row.price / row.per, row.citation)


def _block(row: Row, unit: str) -> str:
    if row.basis == Basis.POWER_FACTOR:
        return f"power factor under {row.up_to}"
    unit = LABELS[row.basis] if row.basis in TABLES else _BLOCK_UNITS.get(row.basis, "{unit}").format(unit=unit)
    if row.up_to is None:
        return f"over {number(row.over)} {unit}" if row.over else ""
    return f"{f'over {number(row.over)}, ' if row.over else ''}up to {number(row.up_to)} {unit}"


def _price(row: Row, unit: str) -> str:
    if row.basis == Basis.NEGOTIATED:
        return "by contract"
    if row.price is None:
        return "still to be entered"
    if row.basis in TABLES:
        return f"{number(row.price)} {unit} a month"
    if row.basis == Basis.POWER_FACTOR:
        return f"{number(row.price)}% of the demand charge a point"
    if row.basis in (Basis.SURCHARGE, Basis.TAX):
        return f"{number(row.price)}% of the charges"
    if row.price == 0 and not row.over and row.up_to:
        return "included"
    per = _PER.get(row.basis, "per {many}{unit}")
    many, unit = ("", _ONE.get(unit, unit)) if row.per == 1 else (f"{row.per:,} ", unit)
    return f"{unit_price(row.price)} {per.format(many=many, unit=unit)}"


def pricing_terms(version: ScheduleVersion) -> Iterator[str]:
    if version.ratchet_percent:
        lapse = f", unless that is under {number(version.ratchet_lapse_kw)} kW" if version.ratchet_lapse_kw else ""
        yield (
            f"Billing demand is at least {number(version.ratchet_percent)}% of the highest measured demand of the "
            f"{count(version.ratchet_months, 'month')} before{lapse}."
        )
    if version.power_factor_kva:
        yield f"Power factor counts from {number(version.power_factor_kva)} kVA of transformer capacity."
    if version.contract_from_kw:
        yield f"From {number(version.contract_from_kw)} kW of forecast demand, all prices are set by contract."


def billing_terms(version: ScheduleVersion) -> Iterator[str]:
    if days := version.proration_days:
        yield f"An opening or closing bill of fewer than {days} days takes its share of each monthly charge."
    else:
        yield "Monthly charges are never prorated."
    if version.splits_by_days:
        yield "A change of rates splits a bill by days."
    else:
        yield "The rates in force on a bill's last day of service price all of it."


def availability(schedule: Schedule) -> list[str]:
    least, most, peak = schedule.least_average_kw, schedule.most_average_kw, schedule.peak_limit_kw
    terms = (
        (schedule.closed_to_new, "Closed to new installations."),
        (schedule.needs_primary_meter, "Needs a primary residential meter at the same premises, in the same name."),
        (schedule.needs_tribal_exemption, "Needs the tribal tax exemption on file."),
        (schedule.needs_contract, "By contract."),
        (schedule.needs_cost_agreement, "Needs a cost-reimbursement agreement."),
        (least, f"For a monthly average load from {number(least or 0)} kW."),
        (most, f"For a monthly average load up to {number(most or 0)} kW."),
        (peak, f"Demand may pass {number(peak or 0)} kW in {count(schedule.peak_limit_months or 0, 'month')} of 12."),
        (schedule.cycle_months > 1, f"Billed every {schedule.cycle_months} months."),
        (schedule.billing_month, "Billed once a year."),
        (schedule.metering == Metering.OPTIONAL, "Without a meter, only the base rate is due."),
        (schedule.owner_only, "In the owner's name only."),
    )
    return [words for applies, words in terms if applies]


def dates_in_force(version: ScheduleVersion, following: ScheduleVersion | None) -> str:
    last = version.last_date or (following.start_date - DAY if following else None)
    return f"{long_date(version.start_date)} to {long_date(last)}" if last else f"From {long_date(version.start_date)}"
