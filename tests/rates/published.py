"""Small tariff files of our own, and their prices."""

import json
from datetime import date
from decimal import Decimal

import yaml

from core.periods import Period
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.tariff import Charges, Tariff, Version
from rates.pricing.values import Quantities
from rates.published.importing import read_tariff

TIERED = {"commodity_charge": "Tiered", "tier_starts": [0, 15, 41], "tier_prices": [1, 2, 3]}


def owrs(classes=None, metadata=None, **fields):
    about = {"effective_date": "7/1/2025", "utility_name": "Example Water", "bill_frequency": "Monthly"}
    home = {"service_charge": 10, **TIERED, "bill": "service_charge+commodity_charge", **fields}
    document = {"metadata": about | (metadata or {}), "rate_structure": {"HOME": home, **(classes or {})}}
    return yaml.safe_dump(document, sort_keys=False).encode()


def table(depends_on, values):
    return {"depends_on": depends_on, "values": values}


def hours(by_month=(0,) * 12):
    return [[period] * 24 for period in by_month]


def urdb(seasons=(0,) * 12, **fields):
    record = {
        "utility": "Example Power",
        "name": "General",
        "startdate": 1751353200,
        "energyratestructure": [[{"rate": 0.08, "adj": 0.02, "unit": "kWh"}]],
        "energyweekdayschedule": hours(seasons),
        "energyweekendschedule": hours(seasons),
    }
    return json.dumps({"items": [record | fields]}).encode()


def tariff_of(schedule):
    version = Version(date.min, date.max, Charges.of(schedule.rows), **schedule.terms)
    return Tariff("X", schedule.name, schedule.unit, (version,), cycle_months=schedule.cycle_months)


def total(content, usage, month=6, **given):
    """What the file's first schedule charges for a calendar month of 2026."""
    given = {name: Decimal(value) if name.endswith("kw") else value for name, value in given.items()}
    period = Period(date(2026, month, 1), date(2026, month + 1, 1))
    tariff = tariff_of(read_tariff(content).schedules[0])
    return str(sum_of(price(tariff, period, Quantities(usage=Decimal(usage), **given))))
