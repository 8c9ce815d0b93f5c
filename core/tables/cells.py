"""Cell parsers. Each takes tidied text that is not blank, and raises ValueError with the cause."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from decimal import Context, Decimal
from typing import TypeVar

from core.money import Money, cents, usd
from core.tables.dates import day

__all__ = ["amount", "choice", "day", "flag", "identifier", "number", "quantity", "text", "tidy", "whole"]

T = TypeVar("T")

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# The two ways of making a spreadsheet keep a cell as text.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([=+@-].*|[\d.]+)""")
_GARBLED = re.compile("\ufffd|[ÃÂ][\x80-\xbf‘’“”‰€]|â€")
_SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d+|\d\.\d+E\d+", re.IGNORECASE)
_SIGNED = re.compile(r"(?P<before>[-+(]?) ?(?P<digits>[\d.,' ]*\d\.?) ?(?P<after>-|\)|CR\.?|DR\.?|)")
_DIGITS = re.compile(r"(\d*|[1-9]\d{0,2}(?P<gap>[, '])\d{3}((?P=gap)\d{3})*)(\.\d*)?")
_DECIMAL_COMMA = re.compile(r"\D*(\d+,(\d\d?|\d{4,})|0,\d+|\d{1,3}([. ]\d{3})+,\d+)\D*")
_ONE_MARK = re.compile(r"\D*[1-9]\d{0,2}[.,]\d{3}\D*")
_DOLLARS = re.compile(r"US\$|USD|\$")
_SIGNS = {("", ""): 1, ("+", ""): 1, ("", "DR"): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1, ("", "CR"): -1}
_LARGEST = Decimal(10) ** 12
# A spreadsheet holds 15 digits; any more are the noise of binary fractions, as in 0.30000000000000004.
_SPREADSHEET = Context(prec=15)


def tidy(cell: str) -> str:
    """Single plain spaces, composed accents, and nothing invisible."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    cell = " ".join(cell.split())
    if cell.startswith(("=", "'")) and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
        return (kept[1] or kept[2] or "").strip()
    return cell


def text(longest: int = 200) -> Callable[[str], str]:
    def parse(cell: str) -> str:
        if len(cell) > longest:
            raise ValueError(f"This is longer than {longest} characters.")
        if _GARBLED.search(cell):
            raise ValueError("Its accents were garbled when the file was saved. Export it again as CSV UTF-8.")
        return cell

    return parse


def identifier(longest: int = 40) -> Callable[[str], str]:
    """An account, meter or check number: text, with its leading zeros."""
    as_text = text(longest)

    def parse(cell: str) -> str:
        if _SCIENTIFIC.fullmatch(cell):
            raise ValueError(
                "A spreadsheet has turned this into scientific notation, and digits are lost. "
                "Format the column as text, and fill it again from the source."
            )
        return as_text(cell)

    return parse


def number(cell: str) -> Decimal:
    """1,234.5 and the like. Negative with a minus on either side, in parentheses, or marked CR."""
    value = Decimal(cell) if cell.isascii() and cell.isdecimal() else _written_number(cell)
    if abs(value) >= _LARGEST:
        raise ValueError("This number is too large.")
    return value


def _written_number(cell: str) -> Decimal:
    if _SCIENTIFIC.fullmatch(cell):
        raise ValueError("A spreadsheet has shortened this to scientific notation. Write the number in full.")
    if has_decimal_comma(cell):
        raise ValueError("The comma seems to mark decimals. Write numbers like 1,234.50 or 1234.50.")
    plain = _DOLLARS.sub("", cell.upper()).replace("−", "-").replace("–", "-").replace("’", "'").strip()
    found = _SIGNED.fullmatch(plain) if plain.isascii() else None
    sign = found and _SIGNS.get((found["before"], found["after"].rstrip(".")))
    if not found or not sign or not _DIGITS.fullmatch(found["digits"].strip()):
        raise ValueError("This is not a number.")
    return _SPREADSHEET.create_decimal(re.sub("[, ']", "", found["digits"])) * sign + 0


def has_decimal_comma(cell: str) -> bool:
    return "," in cell and _DECIMAL_COMMA.fullmatch(cell) is not None


def reads_both_ways(cell: str) -> bool:
    """1,234 and 1.234 swap their meanings where commas mark decimals."""
    return _ONE_MARK.fullmatch(cell) is not None


def quantity(cell: str) -> Decimal:
    value = number(cell)
    if value < 0:
        raise ValueError("This cannot be negative.")
    return value


def whole(cell: str) -> int:
    value = quantity(cell)
    if value != int(value):
        raise ValueError("This must be a whole number.")
    return int(value)


def amount(cell: str) -> Money:
    # Excel's accounting format shows zero as a dash.
    value = Decimal(0) if cell.replace(" ", "") == "$-" else number(cell)
    if value != cents(value):
        raise ValueError("An amount cannot have a fraction of a cent.")
    return usd(value)


def plain_name(name: str) -> str:
    """A heading or a choice without its case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold().replace("#", "number"))


def choice(options: Mapping[str, T], **synonyms: T) -> Callable[[str], T]:
    """One of the `options`, which the refusal lists, or of the `synonyms`, which it does not."""
    known = {plain_name(name): value for name, value in {**synonyms, **options}.items()}
    *most, last = options

    def parse(cell: str) -> T:
        if plain_name(cell) not in known:
            raise ValueError(f"Write {', '.join(most)} or {last}." if most else f"Write {last}.")
        return known[plain_name(cell)]

    return parse


flag = choice({"yes": True, "no": False}, y=True, n=False, true=True, false=False, x=True, **{"1": True, "0": False})

NUMERIC = (number, quantity, whole, amount)
