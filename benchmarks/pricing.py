"""Prices bills on one core, beside NREL PySAM's Utilityrate5 on the same residential tariff."""

from datetime import date
from decimal import Decimal
from typing import Any

from benchmarks.harness import Bench
from core.periods import Period
from office.installation import set_up
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.tariff import Tariff
from rates.pricing.values import Quantities
from rates.tariffs import RateBook

try:
    from PySAM import Utilityrate5
except ImportError:
    Utilityrate5 = None

JUNE = Period(date(2026, 6, 1), date(2026, 7, 1))
HOURS = 8760


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    book, bills = RateBook(), bench.size(100_000)

    def measure(label: str, code: str, most: int, **quantities: Any) -> float:
        tariff = book.find(code)
        with bench.measure(label, bills, "bills") as measured:
            for bill in range(bills):
                sum_of(price(tariff, JUNE, Quantities(usage=Decimal(bill * 37 % most), **quantities)))
        return measured.rate

    measure("water in four blocks", "W-RIVERBEND", 40_000)
    demand = {"kw": Decimal(600), "prior_peak_kw": Decimal(1000), "kvarh": Decimal(242_000)}
    measure("industrial, with ratchet and power factor", "27", 900_000, **demand)
    residential = measure("residential electric", "11", 3000)
    bench.target("residential bills a second", residential, at_least=15_000)
    if Utilityrate5:
        bench.target("times PySAM's rate", residential / _baseline(bench, book.find("11")), at_least=3)
    else:
        print("  PySAM is not installed, so there is no baseline: pip install -r requirements-bench.txt")


def _baseline(bench: Bench, tariff: Tariff) -> float:
    """One reused model. Each run of it takes a year of hourly load, and gives twelve bills."""
    fixed, energy = (float(line.unit_price) for line in price(tariff, JUNE, Quantities(usage=Decimal(1))))
    model, all_hours = Utilityrate5.new(), [[1] * 24] * 12
    model.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": [0] * HOURS, "degradation": [0]})
    model.ElectricityRates.assign(
        {
            "ur_monthly_fixed_charge": fixed,
            "ur_ec_tou_mat": [[1, 1, 1e38, 0, energy, 0]],
            "ur_ec_sched_weekday": all_hours,
            "ur_ec_sched_weekend": all_hours,
        }
    )
    years, loads = bench.size(500), [[kw] * HOURS for kw in (1, 2, 3)]
    with bench.measure("PySAM, residential electric", years * 12, "bills") as measured:
        for year in range(years):
            model.Load.load = load = loads[year % len(loads)]
            model.execute(0)
    ours = sum_of(price(tariff, JUNE, Quantities(usage=Decimal(load[0] * 24 * JUNE.days))))
    assert abs(float(ours) - model.Outputs.year1_monthly_utility_bill_w_sys[5]) < 0.01, "The two disagree on June."
    return measured.rate
