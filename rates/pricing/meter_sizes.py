"""Meter sizes as people write them, and the one spelling that is stored."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from core.refusals import Refusal

_INCHES = re.compile(r"""["”“'’′]|inch(es)?|\bin\b|(?<=\d)in\b""")
_MIXED = re.compile(r"(?:([1-9]\d?)[\s|_-]+)?(\d{1,2})/([1-9]\d?)")
_DECIMAL = re.compile(r"\d{1,2}(\.\d{1,4})?|\.\d{1,4}")
# 5/8 x 3/4 is a 5/8-inch meter with 3/4-inch fittings.
_FITTINGS = re.compile(r"(.+?)\s*(?:[x×]|by)\s*[\d/.]+|(5/8)\s*-\s*3/4")


class BadMeterSize(Refusal):
    pass


def meter_size(text: str) -> str:
    """5/8, 3/4, 1, 1.5 or 2, from the likes of `1 1/2"`, `0.75` and `5/8" x 3/4"`."""
    size = _read(text)
    if size is None:
        raise BadMeterSize(f"“{text}” is not a meter size. Write it like 5/8, 1 or 1 1/2.", field="meter_size")
    return size


@lru_cache(maxsize=512)
def size_key(text: str) -> str:
    """What sizes are compared by. A tariff's own words, such as "2 compound", match only themselves."""
    return _read(text) or " ".join(_INCHES.sub("", text.casefold()).split())


def _read(text: str) -> str | None:
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text)
    plain = unicodedata.normalize("NFKC", spaced).casefold().replace("⁄", "/")
    plain = _INCHES.sub("", plain).lstrip().rstrip(" .-")
    if fitted := _FITTINGS.fullmatch(plain):
        plain = fitted[1] or fitted[2]
    if plain in ("11/2", "11/4", "21/2"):
        plain = f"{plain[0]} {plain[1:]}"
    if mixed := _MIXED.fullmatch(plain):
        inches = int(mixed[1] or 0) + Fraction(int(mixed[2]), int(mixed[3]))
    elif _DECIMAL.fullmatch(plain):
        inches = Fraction(plain)
    else:
        return None
    if not inches or 16 % inches.denominator:
        return None
    return str(inches) if inches < 1 else f"{Decimal(inches.numerator) / inches.denominator:f}"
