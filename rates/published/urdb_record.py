"""One record of the OpenEI Utility Rate Database, with checked access to its fields."""

import json
import re
from fractions import Fraction
from typing import Any

from rates.published.reading import BadTariff, as_number, words

# The bulk download names some fields otherwise than the API does.
_ENDINGS = (("strux$", "structure"), ("sched$", "schedule"), ("(?<=rateunit)s$|(?<=flatdemandunit)s$", ""))
_RENAMED = {"ratename": "name", "utilityname": "utility", "effectivedate": "startdate"}


class Record:
    """Numbers are held as they were written, so that no price passes through a float."""

    def __init__(self, text: str) -> None:
        try:
            found = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_once_each)
        except json.JSONDecodeError as error:
            raise BadTariff(f"It is not valid JSON, line {error.lineno}: {error.msg}.") from None
        except RecursionError:
            raise BadTariff("It is nested too deeply to be a tariff.") from None
        if isinstance(found, dict) and "items" in found:
            found = found["items"]
        records = found if isinstance(found, list) else [found]
        if len(records) != 1:
            raise BadTariff(f"It holds {len(records):,} records. Save each rate in a file of its own.")
        if not isinstance(records[0], dict):
            raise BadTariff("It is not a URDB record.")
        given = [(_field_name(name), value) for name, value in records[0].items() if value not in (None, "", [])]
        self.fields = _once_each(given)

    def text(self, name: str, longest: int = 60) -> str:
        return words(self.fields.get(name), longest)

    def number(self, name: str) -> Fraction:
        """Zero if it is not given."""
        return figure(self.fields.get(name, "0"), name)

    def monthly(self, name: str) -> list[Fraction]:
        values = self.fields.get(name, ["0"] * 12)
        if not isinstance(values, list) or len(values) != 12:
            if not has_figures(values):
                return [Fraction(0)] * 12
            raise BadTariff(f"Its {name} does not have one figure for each of the twelve months.")
        return [Fraction(bool(each)) if each in (True, False, None) else figure(each, name) for each in values]


def figure(value: object, what: str) -> Fraction:
    number = as_number(value)
    if number is None:
        raise BadTariff(f"Its {what} is not a number{f': “{words(value)}”' if words(value) else ''}.")
    return number


def has_figures(value: object) -> bool:
    """Whether anything in it, however deep, is a number other than zero. A tier's limit is not counted."""
    waiting = [value]
    while waiting:
        each = waiting.pop()
        if isinstance(each, dict):
            waiting += [inner for name, inner in each.items() if name != "max"]
        elif isinstance(each, list):
            waiting += each
        elif each is True or as_number(each):
            return True
    return False


def _field_name(name: str) -> str:
    name = name.casefold()
    for ending, usual in _ENDINGS:
        name = re.sub(ending, usual, name)
    return _RENAMED.get(name, name)


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise BadTariff(f"“{words(name)}” is given twice, with different values.")
    return found
