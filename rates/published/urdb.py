"""The OpenEI Utility Rate Database: a JSON record of one electric rate."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime
from fractions import Fraction
from typing import Any

from core.figures import long_date
from core.tables import cells
from rates.models.schedules import Commodity, CustomerClass
from rates.pricing.rows import Basis, Row
from rates.published.reading import LIMIT_PLACES, BadTariff, PublishedSchedule, Reading, as_number, checked, words
from rates.published.urdb_record import Record, has_figures
from rates.published.urdb_tiers import Tier, energy_rows, flat_demand_rows, seasonal_rows, timed_demand_rows

_UNPRICED = {
    "coincidentratestructure": "a coincident demand charge, on the load at the hour of the system's peak",
    "demandreactivepowercharge": "a reactive power charge for each kVAR",
}
_MONEY = re.compile("charge|structure|ratchet|lookback|adjustment")
_UNDERSTOOD = {
    *("energyratestructure", "demandratestructure", "flatdemandstructure", "fueladjustmentsmonthly"),
    *("fixedchargefirstmeter", "fixedchargeeaaddl", "fixedmonthlycharge"),
    *("mincharge", "minmonthlycharge", "annualmincharge"),
    *("demandratchetpercentage", "lookbackpercent", "lookbackrange", "lookbackmonths"),
}
_MONTHLY, _DAILY, _YEARLY = "$/month", "$/day", "$/year"
# With the month being billed, these make a year.
_USUAL_LOOKBACK = 11
_LONGEST_LOOKBACK = 60
_DAY = 86_400


def read_urdb(text: str) -> Reading:
    record = Record(text)
    name = ", ".join(filter(None, (record.text("utility"), record.text("name", 95)))) or "Published electric rate"
    reading = Reading(citation=name)
    energy = energy_rows(record, reading)
    timed = timed_demand_rows(record, reading)
    flat = flat_demand_rows(record, "Facilities demand" if timed else "Demand", reading)
    _refuse_other_charges(record)
    rows = [*_fixed(record, reading), *energy, *_fuel(record, reading), *flat, *timed, *_minimums(record, reading)]
    if not rows:
        raise BadTariff("It has no energy rate and no other charge, so it is not a complete URDB record.")
    if not energy:
        reading.warn("It has no energy rate, so usage is not charged.")
    terms = _ratchet(record, reading) if any(row.basis in (Basis.DEMAND, Basis.USAGE_PER_KW) for row in rows) else {}
    if terms and flat and timed:
        raise BadTariff("It has a ratchet and two demand charges, and does not say to which the ratchet applies.")
    sector = record.text("sector").casefold()
    kind = CustomerClass(sector) if sector in CustomerClass.values else CustomerClass.OTHER
    reading.schedules.append(PublishedSchedule("", name, Commodity.ELECTRIC, kind, "kWh", checked(rows), terms=terms))
    _read_dates(record, reading)
    return reading


def _refuse_other_charges(record: Record) -> None:
    for name, value in record.fields.items():
        if _MONEY.search(name) and name not in _UNDERSTOOD and has_figures(value):
            raise BadTariff(f"It has {_UNPRICED.get(name, f'“{words(name)}”')}, which Meterbook does not price.")


def _charge(record: Record, field: str, unit_field: str, older_field: str) -> tuple[Fraction, str]:
    """An amount and its unit. Older records have a monthly field in their place."""
    amount, unit = record.number(field), record.text(unit_field).casefold() or _MONTHLY
    older = record.number(older_field)
    if not amount:
        return older, _MONTHLY
    if unit not in (_MONTHLY, _DAILY, _YEARLY):
        raise BadTariff(f"Its {field} is in “{unit}”, which is not dollars a day, a month or a year.")
    if older and (older, _MONTHLY) != (amount, unit):
        raise BadTariff(f"Its {field} and its {older_field} disagree.")
    return amount, unit


def _fixed_charge(record: Record) -> tuple[Fraction, str]:
    return _charge(record, "fixedchargefirstmeter", "fixedchargeunits", "fixedmonthlycharge")


def _fixed(record: Record, reading: Reading) -> Iterator[Row]:
    amount, unit = _fixed_charge(record)
    if record.number("fixedchargeeaaddl") not in (0, amount):
        reading.warn("Its fixed charge is that of a first meter. Additional meters need a schedule of their own.")
    if unit == _YEARLY:
        reading.warn("Its yearly fixed charge is billed in twelfths.")
        amount /= 12
    if amount:
        basis = Basis.DAY if unit == _DAILY else Basis.MONTH
        yield Row("Fixed charge", basis, reading.figure(amount, "the fixed charge"))


def _fuel(record: Record, reading: Reading) -> Iterator[Row]:
    if any(prices := record.monthly("fueladjustmentsmonthly")):
        reading.warn("Its monthly fuel adjustments are charged on every kWh, in the same months of each year.")
        yield from seasonal_rows("Fuel adjustment", Basis.USAGE, [(Tier(each, None, ""),) for each in prices], reading)


def _minimums(record: Record, reading: Reading) -> Iterator[Row]:
    amount, unit = _charge(record, "mincharge", "minchargeunits", "minmonthlycharge")
    yearly = max(record.number("annualmincharge"), amount if unit == _YEARLY else Fraction(0))
    times = {_DAILY: 365, _MONTHLY: 12, _YEARLY: 1}
    fixed, fixed_unit = _fixed_charge(record)
    # One that the fixed charges or the monthly minimums always reach changes no bill.
    if yearly > max(fixed * times[fixed_unit], 0 if unit == _YEARLY else amount * times[unit], 0):
        raise BadTariff("It has an annual minimum charge, over twelve bills, which Meterbook does not price.")
    if amount and unit != _YEARLY:
        basis = Basis.DAILY_MINIMUM if unit == _DAILY else Basis.MONTHLY_MINIMUM
        yield Row("Minimum charge", basis, reading.figure(amount, "the minimum charge"))


def _ratchet(record: Record, reading: Reading) -> dict[str, Any]:
    by_month = {_percent(each) for each in record.monthly("demandratchetpercentage")}
    lookback = _percent(record.number("lookbackpercent"))
    if len(by_month) > 1 or (lookback and len(set(record.monthly("lookbackmonths"))) > 1):
        raise BadTariff("Its demand ratchet is seasonal: it differs by month. Meterbook prices one for the whole year.")
    percents = {lookback, *by_month} - {0}
    if not percents:
        return {}
    if len(percents) > 1:
        raise BadTariff("Its demand ratchet is given twice, with different percentages.")
    months = record.number("lookbackrange")
    if months.denominator != 1 or not 0 <= months <= _LONGEST_LOOKBACK:
        raise BadTariff(f"Its ratchet's lookbackrange is not a number of months up to {_LONGEST_LOOKBACK}.")
    if not months:
        reading.warn(f"It does not say how far its ratchet looks back. The schedule has {_USUAL_LOOKBACK} months.")
    percent = reading.figure(percents.pop(), "the ratchet", LIMIT_PLACES)
    return {"ratchet_percent": percent, "ratchet_months": int(months) or _USUAL_LOOKBACK}


def _percent(share: Fraction) -> Fraction:
    """Most records write 0.8, and some 80."""
    if not 0 <= share <= 100:
        raise BadTariff("Its demand ratchet is not a percentage.")
    return share * 100 if share <= 1 else share


def _read_dates(record: Record, reading: Reading) -> None:
    revisions = record.fields.get("revisions")
    reading.start = _day(record.fields.get("startdate"))
    if not reading.start and isinstance(revisions, list) and (entered := _day(revisions[0])):
        reading.start = entered
        reading.warn(f"It has no start date. It was first recorded on {long_date(entered)}, which stands in for one.")
    if ended := _day(record.fields.get("enddate")):
        reading.warn(f"The database retired this rate on {long_date(ended)}. The schedule has no last day.")


def _day(value: Any) -> date | None:
    """A time stamp is a midnight in some zone or other, so the nearest one in UTC names its day."""
    if isinstance(value, dict):
        value = value.get("$date")
    if (seconds := as_number(value)) is not None:
        # The first days of 1970 stand for an unknown date.
        known = 2 * _DAY < seconds < 2**32
        return datetime.fromtimestamp(int(seconds) + _DAY // 2, UTC).date() if known else None
    try:
        return cells.day(words(value)[:10]) if words(value) else None
    except ValueError:
        return None
