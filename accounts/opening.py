"""Opening and closing accounts."""

from collections.abc import Mapping
from datetime import date

from stdnum import luhn

from accounts.models.customers import Account, Address, Customer
from accounts.models.numbers import AccountSerial

ADDRESS_FIELDS = ("street", "city", "state", "zip")
_FIRST_SERIAL = 700_000


def address_of(place: Address) -> dict[str, str]:
    return {name: getattr(place, name) for name in ADDRESS_FIELDS}


def open_account(customer: Customer, address: Mapping[str, str], today: date, *, by_email: bool = False) -> Account:
    return Account.objects.create(
        number=_new_number(), customer=customer, opened_date=today, bill_by_email=by_email, **address
    )


def readdress(account: Account, address: Mapping[str, str]) -> None:
    for name in ADDRESS_FIELDS:
        setattr(account, name, address[name])
    account.save(update_fields=ADDRESS_FIELDS)


def set_closed(account: Account, day: date | None) -> None:
    account.closed_date = day
    account.save(update_fields=["closed_date"])


def _new_number() -> str:
    """With a check digit, so that a slip of one finger is nobody else's number. Imported numbers are passed over."""
    while True:
        serial = str(_FIRST_SERIAL + AccountSerial.objects.create().pk)
        number = serial + luhn.calc_check_digit(serial)
        if not Account.objects.filter(number=number).exists():
            return number
