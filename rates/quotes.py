"""Prices a spreadsheet of cases."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from core.periods import Period
from core.refusals import Refusal
from core.tables import Column, Row, cells, read_table
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.meter_sizes import BadMeterSize, meter_size
from rates.pricing.rows import read_traits
from rates.pricing.values import Quantities
from rates.tariffs import RateBook


def _count(cell: str) -> Decimal:
    if not (count := cells.whole(cell)):
        raise ValueError("This must be 1 or more.")
    return Decimal(count)


def _meter_size(cell: str) -> str:
    try:
        return meter_size(cell)
    except BadMeterSize:
        raise ValueError("Write a meter size like 5/8, 1 or 1 1/2.") from None


# What pricing may need to know of a service. Each is named as it is in `Quantities`.
ATTRIBUTE_COLUMNS: tuple[Column[Any], ...] = (
    Column("meter_size", _meter_size, synonyms=("size",), help="5/8, 3/4, 1, 1 1/2, 2 and so on"),
    Column("kva", cells.quantity, synonyms=("transformer kva",), help="Transformer capacity"),
    Column("fixtures", _count, synonyms=("lights",), help="1 if empty"),
    Column("lots", _count, help="Combined lots; 1 if empty"),
    Column("amps_120", cells.quantity, help="Nameplate amps at 120 V"),
    Column("amps_240", cells.quantity, help="Nameplate amps at 240 V"),
    Column("watts", cells.quantity, help="Nameplate watts"),
    Column("horsepower", cells.quantity, synonyms=("hp",), help="Of an irrigation pump"),
    Column("forecast_kw", cells.quantity, help="Highest forecast demand"),
    Column("contract_rate", cells.quantity, help="Negotiated price of a unit"),
    Column("square_feet", cells.quantity, synonyms=("sq ft",), help="Of the building"),
)
TRAITS = Column("traits", read_traits, help="Anything else that the tariff varies by: city limits = inside; zone = 2")
QUANTITY_COLUMNS: tuple[Column[Any], ...] = (
    Column("usage", cells.quantity, synonyms=("consumption",), help="In the schedule's unit"),
    Column("kw", cells.quantity, synonyms=("demand",), help="Measured demand"),
    Column("kvarh", cells.quantity),
    Column("prior_peak_kw", cells.quantity, help="Highest demand in the months that the ratchet looks back over"),
    Column("restricted_kw", cells.quantity),
    Column("contract_minimum", cells.quantity),
    Column("sessions", lambda cell: Decimal(cells.whole(cell)), help="Charging sessions"),
    Column("partial", cells.flag, help="yes for an opening or closing bill"),
    # A quote may also use a tariff's own words for a size.
    replace(ATTRIBUTE_COLUMNS[0], parse=cells.text(40)),
    *ATTRIBUTE_COLUMNS[1:],
)
ID = Column("id", cells.text(), required=True)
SCHEDULE = Column("schedule", cells.text(), required=True, synonyms=("rate", "rate schedule", "rate code"))
FROM = Column("from", cells.day, required=True, synonyms=("start", "from date", "start date"), help="The earlier read")
TO = Column("to", cells.day, required=True, synonyms=("end", "to date", "end date"), help="The later read")
QUOTE_COLUMNS: tuple[Column[Any], ...] = (ID, SCHEDULE, FROM, TO, *QUANTITY_COLUMNS, TRAITS)


class Quote(NamedTuple):
    id: str
    total: Decimal | None
    error: str


def quote_file(path: Path) -> Iterator[Quote]:
    book = RateBook()
    for row in read_table(path, (*QUOTE_COLUMNS, *trait_columns(book))):
        yield quote_row(book, row)


def trait_columns(book: RateBook) -> list[Column[str]]:
    """A column for each trait that some tariff varies by, as another way to give it."""
    columns = [Column(name, cells.text()) for name in book.trait_names]
    return [column for column in columns if all(column.keys.isdisjoint(known.keys) for known in QUOTE_COLUMNS)]


def quote_row(book: RateBook, row: Row) -> Quote:
    """A row that cannot be priced has only its error."""
    if row.problems:
        return Quote(row.text(ID.name), None, " ".join(problem.reason for problem in row.problems))
    try:
        lines = price(book.find(row[SCHEDULE]), Period(row[FROM], row[TO]), quantities_of(book, row))
    except Refusal as refusal:
        return Quote(row[ID], None, str(refusal))
    return Quote(row[ID], sum_of(lines), "")


def quantities_of(book: RateBook, row: Row) -> Quantities:
    given = {column.name: row[column] for column in QUANTITY_COLUMNS if column.name in row.values}
    in_columns = {name: row.values[name] for name in book.trait_names if name in row.values}
    traits = {**dict(row.get(TRAITS) or ()), **{name: str(value) for name, value in in_columns.items()}}
    return Quantities(**given, traits=tuple(sorted(traits.items())))
