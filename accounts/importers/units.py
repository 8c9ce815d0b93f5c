"""The units in which a register may be reported."""

from decimal import Decimal
from typing import NamedTuple

from core.tables.cells import plain_name

_PLACES = Decimal("0.0001")


class Unit(NamedTuple):
    measures: str
    # In kWh, or in cubic inches, of which a gallon and a cubic foot are both a whole number.
    size: Decimal


_LITER = 1000 / Decimal("2.54") ** 3
_UNITS = {
    name: Unit(measures, Decimal(size))
    for measures, size, names in (
        ("energy", Decimal("0.001"), "wh"),
        ("energy", 1, "kwh"),
        ("energy", 1000, "mwh"),
        ("water", 231, "gal gallon gallons usg"),
        ("water", 231_000, "kgal tgal 1000gallons"),
        ("water", 1728, "cf cuft ft3 cubicfeet cubicfoot"),
        ("water", 172_800, "ccf hcf 100cubicfeet"),
        ("water", 1_728_000, "mcf"),
        ("water", _LITER, "l liter liters"),
        ("water", _LITER * 1000, "m3 cm kl kilolitre cubicmeters"),
    )
    for name in names.split()
}


def is_unit(name: str) -> bool:
    return plain_name(name) in _UNITS


def convert(figure: Decimal, given: str, wanted: str) -> Decimal:
    """To four places. Raises ValueError if the units do not measure the same thing."""
    source, target = _UNITS.get(plain_name(given)), _UNITS.get(plain_name(wanted))
    if not source or not target or source.measures != target.measures:
        raise ValueError(
            f"This meter counts {wanted or 'nothing that is billed'}, which {given} cannot be turned into."
        )
    converted = figure * source.size / target.size
    if converted >= 10**12:
        raise ValueError(f"This is too large in {wanted}.")
    return converted.quantize(_PLACES)
