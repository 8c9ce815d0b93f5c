"""The line at the foot of a payment stub, which a scanner or a cashier reads."""

import re
from dataclasses import dataclass
from decimal import Decimal

from stdnum import luhn

from core.money import Money, usd
from core.refusals import Refusal


class BadScanline(Refusal):
    pass


@dataclass(frozen=True)
class Stub:
    account_id: int
    amount: Money


def scanline(account_id: int, amount_due: Money) -> str:
    """Ten digits of the account's id, twelve of cents, and a mod-10 (Luhn) check digit over both.

    The id stands in for the account number, which may hold letters.
    """
    account, cents = f"{account_id:010}", f"{max(int(amount_due.amount * 100), 0):012}"
    return f"{account} {cents} {luhn.calc_check_digit(account + cents)}"


def parse_scanline(text: str) -> Stub:
    digits = "".join(text.split())
    if not re.fullmatch("[0-9]{23}", digits):
        raise BadScanline("A scanline has 23 digits. Scan or type it again.")
    if not luhn.is_valid(digits):
        raise BadScanline("The scanline's check digit does not match. Scan or type it again.")
    return Stub(int(digits[:10]), usd(Decimal(digits[10:22]) / 100))
