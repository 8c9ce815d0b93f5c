"""Tariffs and cases made without a database."""

from datetime import date
from decimal import Decimal

from core.periods import Period
from rates.pricing.engine import price
from rates.pricing.rows import Basis, Row
from rates.pricing.tariff import Charges, Tariff, Version
from rates.pricing.values import Quantities


def period(start="2026-06-01", end="2026-07-01"):
    return Period(date.fromisoformat(start), date.fromisoformat(end))


def row(basis, figure, name=None, over=0, up_to=None, **more):
    figure, up_to = (None if each is None else Decimal(each) for each in (figure, up_to))
    return Row(name or Basis(basis).label, Basis(basis), figure, over=Decimal(over), up_to=up_to, citation="§1", **more)


def version(*rows, start="2000-01-01", end="2100-01-01", **terms):
    return Version(date.fromisoformat(start), date.fromisoformat(end), Charges.of(rows), **terms)


def tariff(*versions):
    return Tariff("T", "Test", "kWh", versions)


def priced(of, during=None, **quantities):
    kept = {"partial", "months", "cycles", "usage_start", "meter_size", "traits"}
    typed = {name: value if name in kept else Decimal(value) for name, value in quantities.items()}
    return price(of, during or period(), Quantities(**typed))


def amounts(lines):
    return " ".join(str(line.amount) for line in lines)
