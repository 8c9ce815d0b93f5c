"""Finds the accounts and meters that a batch of rows names."""

from collections.abc import Iterator
from typing import TypeVar

from django.db.models import QuerySet

from accounts.models.customers import Account
from accounts.models.meters import Meter
from core.batches import batches
from core.tables import Column, Row, cells

Numbered = TypeVar("Numbered", Account, Meter)

ACCOUNT = Column(
    "account",
    cells.identifier(30),
    required=True,
    synonyms=("account number", "acct", "acct number", "account id", "customer account", "utility account"),
    help="The account number.",
)
METER_SYNONYMS = ("meter number", "meter id", "meter serial", "meter serial number", "serial number", "mtr", "mtr no")
_LONGEST_PADDED = 16


def find_numbered(rows: list[Row], column: Column[str], among: QuerySet[Numbered]) -> Iterator[tuple[Row, Numbered]]:
    """Each row with the record that it names, in any letter case. A row that names none is refused."""
    numbers = {row[column] for row in rows}
    found = _by_number(among, numbers)
    near = _by_number(among, {each for number in numbers - found.keys() for each in _spellings(number)})
    noun = among.model._meta.verbose_name
    for row in rows:
        number = row[column]
        if record := found.get(number) or near.get(number.upper()) or near.get(number.lower()):
            yield row, record
        elif meant := next((each for each in _spellings(number) if each in near), None):
            done = "stripped its leading zeros" if len(meant) > len(number) else "reformatted it"
            row.refuse(column, f"There is no such {noun}, but there is {meant}. A spreadsheet may have {done}.")
        else:
            row.refuse(column, f"There is no such {noun}.")


def _by_number(among: QuerySet[Numbered], numbers: set[str]) -> dict[str, Numbered]:
    return {each.number: each for some in batches(numbers, 20_000) for each in among.filter(number__in=some)}


def _spellings(number: str) -> list[str]:
    digits = number.removesuffix(".00").removesuffix(".0").replace(",", "")
    if digits.isdecimal():
        return [digits.zfill(length) for length in range(len(digits), max(_LONGEST_PADDED, len(digits)) + 1)]
    return [number.upper(), number.lower()]
