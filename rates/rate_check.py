"""Prices one case for a caller, and explains it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.figures import long_date
from core.periods import Period
from rates.policy import Policy
from rates.pricing.engine import price, tax_line
from rates.pricing.lines import sum_of
from rates.pricing.tariff import Tariff
from rates.pricing.values import Line, Quantities


@dataclass(frozen=True)
class RateCheck:
    period: Period
    lines: list[Line]
    total: Decimal
    notes: list[str]


def check_rate(tariff: Tariff, start: date, end: date, quantities: Quantities, city: str, policy: Policy) -> RateCheck:
    period = Period(start, end)
    lines = price(tariff, period, quantities)
    if city and (tax := policy.city_tax(city, period.last_day)):
        lines.append(tax_line(f"{tax.city} city tax", tax.percent, lines, tax.citation))
    notes = [
        f"The rates in force from {long_date(span.version.start)} price "
        + ("the whole period." if span.days == span.whole else f"{span.days} of its {span.whole} days.")
        for span in tariff.spans(period)
    ]
    return RateCheck(period, lines, sum_of(lines), notes)
