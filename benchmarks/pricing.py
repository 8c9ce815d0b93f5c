"""Prices bills on one core, with no database in the loop."""

from datetime import date
from decimal import Decimal
from typing import Any

from benchmarks.harness import Bench
from core.periods import Period
from office.installation import set_up
from rates.pricing.engine import price
from rates.pricing.values import Quantities
from rates.tariffs import RateBook

JUNE = Period(date(2026, 6, 1), date(2026, 7, 1))


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    book, bills = RateBook(), bench.size(100_000)

    def measure(label: str, code: str, most: int, **quantities: Any) -> float:
        tariff = book.find(code)
        with bench.measure(label, bills, "bills") as measured:
            for bill in range(bills):
                price(tariff, JUNE, Quantities(usage=Decimal(bill * 37 % most), **quantities))
        return measured.rate

    residential = measure("residential electric", "11", 3000)
    measure("water in four blocks", "W-RIVERBEND", 40_000)
    demand = {"kw": Decimal(600), "prior_peak_kw": Decimal(1000), "kvarh": Decimal(242_000)}
    measure("industrial, with ratchet and power factor", "27", 900_000, **demand)
    bench.target("residential bills a second", residential, at_least=15_000)
