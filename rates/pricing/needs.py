"""Which quantities a tariff's prices depend on."""

from collections.abc import Iterator

from rates.pricing.fixed import attribute_counted
from rates.pricing.rows import Basis
from rates.pricing.tariff import Tariff, Version


def quantities_read(tariff: Tariff) -> set[str]:
    """Names from `Quantities`, over all the tariff's versions."""
    return {name for version in tariff.versions for name in _read_by(version)}


def _read_by(version: Version) -> Iterator[str]:
    charges = version.charges
    every = (*charges.fixed, *charges.minimums, *charges.usage, *charges.demand, *charges.surcharges, *charges.taxes)
    bases = {charge.basis for charge in every}
    variants = [variant for charge in every for variant in charge.variants]
    yield from filter(None, (attribute_counted(charge.basis) for charge in (*charges.fixed, *charges.minimums)))
    yield from (table.basis.value for table in charges.tables)
    reads = {
        "usage": charges.usage and not charges.tables,
        "kw": bases & {Basis.DEMAND, Basis.USAGE_PER_KW},
        "kvarh": charges.power_factor,
        "kva": version.power_factor_kva,
        "prior_peak_kw": version.ratchet_percent,
        "restricted_kw": version.ratchet_percent,
        "contract_minimum": version.ratchet_percent,
        "forecast_kw": version.contract_from_kw,
        "contract_rate": Basis.NEGOTIATED in bases,
        "partial": version.proration_days,
        "meter_size": any(variant.sizes for variant in variants),
        "traits": Basis.METER_EQUIVALENT in bases or any(variant.traits for variant in variants),
    }
    yield from (name for name, read in reads.items() if read)
