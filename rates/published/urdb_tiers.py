"""URDB's energy and demand charges: periods of tiers, and the schedules that say when each applies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from rates.pricing.rows import Basis, Row
from rates.published.reading import LIMIT_PLACES, BadTariff, Reading, words
from rates.published.urdb_record import Record, figure, has_figures

_ENERGY_UNITS = {"kwh": Basis.USAGE, "kwh daily": Basis.DAILY_USAGE, "kwh/kw": Basis.USAGE_PER_KW}
# Some records mark an open tier with a huge limit.
_NO_LIMIT = 10**10


class TimeOfUse(BadTariff):
    def __init__(self, charge: str) -> None:
        super().__init__(
            f"It is a time-of-use rate: its {charge} price changes with the hour or the day of the week. "
            "Meterbook prices a whole period's reads, and does not price time-of-use."
        )


class Tier(NamedTuple):
    price: Fraction
    up_to: Fraction | None
    # What the limit is counted in. An open tier has none.
    unit: str


Tiers = tuple[Tier, ...]


def energy_rows(record: Record, reading: Reading) -> list[Row]:
    if "energyratestructure" not in record.fields:
        return []
    periods = _Periods(record, "energyratestructure", "energy", reading)
    by_month = []
    for used in periods.by_hours("energy"):
        tables = {periods.tiers(period) for period in used}
        if len(tables) > 1:
            raise TimeOfUse("energy")
        by_month.append(tables.pop())
    units = sorted({tier.unit or "kwh" for tiers in by_month for tier in tiers if tier.up_to}) or ["kwh"]
    if len(units) > 1:
        raise BadTariff(f"Its energy tiers mix limits in {' and in '.join(units)}, which Meterbook does not price.")
    if units[0] not in _ENERGY_UNITS:
        raise BadTariff(f"Its energy tiers are sized in {units[0]}, which Meterbook does not price.")
    return list(seasonal_rows("Energy", _ENERGY_UNITS[units[0]], by_month, reading))


def timed_demand_rows(record: Record, reading: Reading) -> list[Row]:
    """A time-of-use demand charge with one period a month is an ordinary one."""
    if not has_figures(record.fields.get("demandratestructure")):
        return []
    periods = _Periods(record, "demandratestructure", "demand", reading)
    by_hours = periods.by_hours("demand")
    if any(len(used) > 1 and any(map(periods.is_priced, used)) for used in by_hours):
        raise TimeOfUse("demand")
    return _demand_rows("Demand", periods, [min(used) for used in by_hours], record.text("demandrateunit"))


def flat_demand_rows(record: Record, name: str, reading: Reading) -> list[Row]:
    if not has_figures(record.fields.get("flatdemandstructure")):
        return []
    periods = _Periods(record, "flatdemandstructure", "demand", reading)
    if "flatdemandmonths" not in record.fields and len(periods.listed) > 1:
        raise BadTariff("It has several demand periods, but no flatdemandmonths to say when each applies.")
    return _demand_rows(name, periods, record.monthly("flatdemandmonths"), record.text("flatdemandunit"))


def seasonal_rows(name: str, basis: Basis, by_month: Sequence[Tiers], reading: Reading) -> Iterator[Row]:
    seasons = defaultdict(list)
    for month, tiers in enumerate(by_month, 1):
        seasons[tiers].append(month)
    for tiers, months in seasons.items():
        over, season = Decimal(0), _ranges(months) if len(seasons) > 1 else ""
        for tier in tiers:
            up_to = None if tier.up_to is None else reading.figure(tier.up_to, f"“{name}”", LIMIT_PLACES)
            yield Row(name, basis, reading.figure(tier.price, f"“{name}”"), over=over, up_to=up_to, months=season)
            over = up_to or over


def _demand_rows(name: str, periods: "_Periods", used: Sequence[Fraction], unit: str) -> list[Row]:
    if not any(map(periods.is_priced, used)):
        return []
    free = (Tier(Fraction(0), None, ""),)
    by_month = [periods.tiers(period) if periods.is_priced(period) else free for period in used]
    units = {unit, *(words(tier.get("unit")) for period in set(used) for tier in periods.written(period))}
    if others := sorted(each for each in units if each.casefold() not in ("", "kw")):
        raise BadTariff(f"Its demand is charged by the {others[0]}. Meterbook prices demand by the kW, once a bill.")
    return list(seasonal_rows(name, Basis.DEMAND, by_month, periods.reading))


def _ranges(months: list[int]) -> str:
    firsts, lasts = ([month for month in months if month + step not in months] for step in (-1, 1))
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


class _Periods:
    def __init__(self, record: Record, field: str, charge: str, reading: Reading) -> None:
        self.record, self.charge, self.reading, self.listed = record, charge, reading, record.fields[field]
        if not isinstance(self.listed, list):
            raise BadTariff(f"Its {field} is not a list of periods.")

    def by_hours(self, prefix: str) -> list[set[Fraction]]:
        """The periods that each month's hours fall in."""
        names = (f"{prefix}weekdayschedule", f"{prefix}weekendschedule")
        used: list[set[Fraction]] = [set() for _ in range(12)]
        for name in names:
            months: Any = self.record.fields.get(name)
            if months is None and len(self.listed) == 1:
                months = [["0"] * 24] * 12
            if not _is_list(months, 12) or not all(_is_list(hours, 24) for hours in months):
                raise BadTariff(f"Its {name} is missing, or is not 12 months of 24 hours.")
            for periods, hours in zip(used, months, strict=True):
                periods.update(figure(hour, f"period in {name}") for hour in hours)
        return used

    def written(self, period: Fraction) -> list[dict[str, Any]]:
        if period.denominator != 1 or not 0 <= period < len(self.listed):
            raise BadTariff(f"Its schedule names {self.charge} period {period}, which has no rates.")
        tiers = self.listed[int(period)]
        if isinstance(tiers, dict) and len(tiers) == 1:
            (tiers,) = tiers.values()
        if not tiers or not isinstance(tiers, list) or not all(isinstance(tier, dict) for tier in tiers):
            raise BadTariff(f"Its {self.charge} period {period} has no tiers.")
        return tiers

    def is_priced(self, period: Fraction) -> bool:
        return has_figures(self.written(period))

    def tiers(self, period: Fraction) -> Tiers:
        tiers: list[Tier] = []
        written, over = self.written(period), Fraction(0)
        for place, tier in enumerate(written, 1):
            which = f"{self.charge} tier {place} of period {period}"
            if tier.get("rate") is None:
                raise BadTariff(f"It is incomplete: {which} has no rate.")
            price = figure(tier["rate"], f"rate in {which}") + figure(tier.get("adj") or "0", f"adj in {which}")
            limit = figure(tier.get("max") or "0", f"max in {which}")
            if has_figures(tier.get("sell")):
                self.reading.warn("Its sell rates are not used: net metering follows the utility's own policy.")
            if place == len(written) or limit >= _NO_LIMIT:
                if 0 < limit < _NO_LIMIT:
                    self.reading.warn(f"Its last {self.charge} tier has a limit. That price also applies above it.")
                return (*tiers, Tier(price, None, ""))
            unit = words(tier.get("unit")).casefold()
            if limit <= over and (not tiers or unit == tiers[-1].unit):
                raise BadTariff(f"The limit of {which} is missing, or is not above the one before it.")
            tiers.append(Tier(price, over := limit, unit))
        return tuple(tiers)


def _is_list(value: Any, length: int) -> bool:
    return isinstance(value, list) and len(value) == length
