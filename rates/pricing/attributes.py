"""The quantities that pricing takes, in the utility's words."""

from decimal import Decimal
from operator import attrgetter

from rates.pricing.values import CannotPrice, Quantities

LABELS = {
    "usage": "usage",
    "kw": "measured demand (kW)",
    "kvarh": "reactive energy (kVARh)",
    "prior_peak_kw": "highest earlier demand (kW)",
    "sessions": "number of charging sessions",
    "kva": "transformer capacity (kVA)",
    "fixtures": "number of fixtures",
    "lots": "number of lots",
    "amps_120": "nameplate amps at 120 V",
    "amps_240": "nameplate amps at 240 V",
    "watts": "nameplate watts",
    "horsepower": "motor horsepower",
    "forecast_kw": "forecast demand (kW)",
    "contract_rate": "negotiated price",
    "square_feet": "building area (square feet)",
    "restricted_kw": "restricted demand (kW)",
    "contract_minimum": "contract's monthly minimum",
}
# Far above any real quantity, and low enough for every product to stay exact.
LIMIT = Decimal(10**12)

_all_of = attrgetter(*LABELS)


def check(quantities: Quantities) -> None:
    for name, value in zip(LABELS, _all_of(quantities), strict=True):
        if value is not None and not 0 <= value < LIMIT:
            fault = "cannot be negative" if value < 0 else "is too large"
            raise CannotPrice(f"The {LABELS[name]} {fault}: {value:f}.", field=name)


def needed(quantities: Quantities, name: str, charge: str) -> Decimal:
    value: Decimal | None = getattr(quantities, name)
    if value is None:
        raise CannotPrice(f"“{charge}” needs the {LABELS[name]}, which is missing.", field=name)
    return value
