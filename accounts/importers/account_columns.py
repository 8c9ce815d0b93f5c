"""The columns of an accounts file, by the record that they fill."""

import re
from decimal import Decimal
from typing import Any

import holidays
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from accounts.importers.lookup import ACCOUNT, METER_SYNONYMS
from core.tables import Column, cells
from core.tables.cells import plain_name
from rates.quotes import ATTRIBUTE_COLUMNS, TRAITS

_MILITARY = ("AA", "AE", "AP")
_STATES = {
    **{plain_name(code): code for code in (*holidays.US.subdivisions, *holidays.CA.subdivisions, *_MILITARY)},
    **{plain_name(name): code for name, code in holidays.US.subdivisions_aliases.items()},
}
_MOST_DIALS = 12
LONGEST_STREET = 120


def _state(cell: str) -> str:
    if plain_name(cell) not in _STATES:
        raise ValueError("Write a state like WA.")
    return str(_STATES[plain_name(cell)])


def _zip(cell: str) -> str:
    if found := re.fullmatch("([0-9]{5})(?:[ –-]?([0-9]{4})|-|\\.0+)?", cell):
        return "-".join(filter(None, found.groups()))
    if re.fullmatch("[A-Z][0-9][A-Z] ?[0-9][A-Z][0-9]", cell.upper()):
        return cell.upper()
    if cell.isdecimal() and len(cell) in (3, 4, 7, 8):
        raise ValueError("This is too short for a ZIP code. A spreadsheet may have stripped its leading zeros.")
    raise ValueError("Write a ZIP code like 99156 or 99156-0190.")


def _email(cell: str) -> str:
    try:
        validate_email(cells.text(254)(cell))
    except ValidationError:
        raise ValueError("This is not one email address.") from None
    return cell


def _dials(cell: str) -> int:
    if not 1 <= cells.whole(cell) <= _MOST_DIALS:
        raise ValueError(f"A register has 1 to {_MOST_DIALS} dials.")
    return cells.whole(cell)


def _address(prefix: str, *, required: bool, what: str, words: tuple[str, ...]) -> dict[str, Column[str]]:
    parts = {
        "street": (
            cells.text(LONGEST_STREET),
            ("street", "address", "street address", "address 1", "address line 1", "addr"),
        ),
        "city": (cells.text(60), ("city", "town")),
        "state": (_state, ("state", "st", "province")),
        "zip": (_zip, ("zip", "zip code", "postal code", "postcode")),
    }
    return {
        field: Column(
            f"{prefix}{field}",
            parse,
            required,
            tuple(f"{word} {name}" for word in words for name in names),
            what if field == "street" else "",
        )
        for field, (parse, names) in parts.items()
    }


SERVICE_ADDRESS = _address("", required=True, what="Where the service is.", words=("", "service", "premises"))
MAILING_ADDRESS = _address(
    "mail_", required=False, what="Where bills go, if not there.", words=("mail", "mailing", "billing")
)

# A second line joins its street.
SECOND_LINES = {
    "street": Column("street_2", cells.text(60), synonyms=("address 2", "address line 2", "apt", "apartment", "suite")),
    "mail_street": Column("mail_street_2", cells.text(60), synonyms=("mailing address 2", "billing address 2")),
}

NAME = Column(
    "name",
    cells.text(120),
    required=True,
    synonyms=("customer", "customer name", "account name", "full name", "account holder"),
)
EMAIL = Column("email", _email, synonyms=("email address", "customer email"), help="Bills then go by email.")
PHONE = Column("phone", cells.identifier(30), synonyms=("phone number", "telephone", "tel", "primary phone"))
BUSINESS = Column("business", cells.flag, synonyms=("is business",), help="yes for a business.")
JOINT_HOLDER = Column("joint_holder", cells.text(120), synonyms=("co-applicant", "second name"), help="Jointly liable.")
TRIBAL_EXEMPTION = Column("tribal_exemption", cells.day, help="The date since which it has been on file.")
CUSTOMER: dict[str, Column[Any]] = {
    "name": NAME,
    "email": EMAIL,
    "phone": PHONE,
    "is_business": BUSINESS,
    "tribal_exemption_date": TRIBAL_EXEMPTION,
}

IN_CITY = Column(
    "in_city", cells.flag, synonyms=("inside city", "inside city limits", "city limits"), help="No if blank."
)
OWNER = Column("owner", cells.text(120), synonyms=("owner name", "landlord"), help="The property's owner, by name.")
WATER_SYSTEM = Column("water_system", cells.text(80), synonyms=("system",), help="Its name or code.")
PREMISES: dict[str, Column[Any]] = {
    "in_city": IN_CITY,
    "parcel": Column("parcel", cells.identifier(40), synonyms=("parcel number", "apn")),
    "has_tenant": Column("tenant", cells.flag, synonyms=("has tenant", "rental"), help="yes if a tenant lives there."),
}

SCHEDULE = Column(
    "schedule",
    cells.text(120),
    required=True,
    synonyms=("rate", "rate schedule", "rate code", "schedule code", "tariff"),
    help="The rate schedule's code.",
)
SINCE = Column(
    "since",
    cells.day,
    required=True,
    synonyms=(
        "move in",
        "move in date",
        "moved in",
        "start date",
        "service start",
        "service start date",
        "customer since",
    ),
    help="The move-in date.",
)
BILLED_THROUGH = Column(
    "billed_through",
    cells.day,
    synonyms=("billed thru", "billed to", "last read date", "last reading date", "previous read date"),
    help="When the former system last read the meter. Leave it blank for a new service.",
)
ATTRIBUTES: dict[str, Column[Any]] = {
    **{column.name: column for column in ATTRIBUTE_COLUMNS},
    "opted_out": Column("opt_out", cells.flag, synonyms=("opted out",), help="yes if it refused an advanced meter."),
    "electric_heat": Column("electric_heat", cells.flag, help="yes if the service heats the home."),
}

METER = Column("meter", cells.identifier(40), synonyms=METER_SYNONYMS, help="Blank for an unmetered service.")
DIALS = Column("dials", _dials, synonyms=("digits", "number of dials"), help="Without it, no read is a rollover.")
REMOTE_SWITCH = Column("remote_switch", cells.flag, synonyms=("remote disconnect",), help="yes if the meter has one.")
MULTIPLIER: Column[Decimal] = Column(
    "multiplier", cells.quantity, synonyms=("mult", "meter multiplier"), help="1 if blank."
)
LAST_READ = Column(
    "last_read",
    cells.quantity,
    synonyms=("last reading", "previous read", "previous reading", "prior read", "initial read", "starting read"),
    help="The read from which the first bill counts.",
)
REGISTERS: dict[str, Column[Decimal]] = {
    "multiplier": MULTIPLIER,
    "initial_read": LAST_READ,
    "initial_kvarh": Column("last_kvarh", cells.quantity, help="The reactive register on the same day."),
    "initial_received": Column("last_received", cells.quantity, help="A net meter's received register on that day."),
}

COLUMNS: tuple[Column[Any], ...] = (
    *(ACCOUNT, NAME, *SERVICE_ADDRESS.values(), SCHEDULE, SINCE),
    *(METER, DIALS, *REGISTERS.values(), BILLED_THROUGH, REMOTE_SWITCH),
    *(EMAIL, PHONE, BUSINESS, JOINT_HOLDER, TRIBAL_EXEMPTION, *MAILING_ADDRESS.values(), *SECOND_LINES.values()),
    *(OWNER, WATER_SYSTEM, *PREMISES.values(), *ATTRIBUTES.values(), TRAITS),
)
