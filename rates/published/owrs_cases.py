"""OWRS values that depend on the service: `depends_on` and its `values`."""

import re
from calendar import month_abbr, month_name
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from rates.pricing.meter_sizes import size_key
from rates.pricing.rows import trait_key
from rates.published.reading import MOST_ROWS, BadTariff, words

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")

METER_SIZE, MONTH = "meter size", "month"
# {attribute: value}. Each case of a value holds under its own conditions.
Conditions = dict[str, str]
Cases = list[tuple[Conditions, A]]

_ALIASES = {"usage month": MONTH, "bill month": MONTH}
_MONTHS = {
    spelling.casefold(): str(month)
    for month in range(1, 13)
    for spelling in (str(month), f"{month:02}", month_abbr[month], month_name[month])
}
_PLAIN_SIZE = re.compile(r"[\d./]+")
_SPLIT_SIZE = re.compile(r"\d+\|\d+/\d.*")


def joined(left: Cases[A], right: Cases[B], merge: Callable[[A, B], C]) -> Cases[C]:
    """Each pair of cases that one service could meet together."""
    cases: Cases[C] = []
    for these, one in left:
        for those, other in right:
            if all(these.get(name, value) == value for name, value in those.items()):
                cases.append((these | those, merge(one, other)))
        insist_on_few(cases)
    return cases


def insist_on_few(cases: Cases[A]) -> None:
    if len(cases) > MOST_ROWS:
        raise BadTariff(f"It has more than the limit of {MOST_ROWS} prices.")


def branches(table: dict[str, object], field: str) -> Iterator[tuple[Conditions, str, object]]:
    """Each entry of a table: its conditions, its key as written, and its value."""
    depends_on, values = table.get("depends_on"), table.get("values")
    listed = depends_on if isinstance(depends_on, list) else [depends_on]
    names = [_ALIASES.get(name, name) for name in (trait_key(words(each)) for each in listed)]
    if not names or not all(names) or len(set(names)) < len(names) or any(re.search("[;=,]", n) for n in names):
        raise BadTariff(f"“{field}” does not name what it depends on.")
    if strays := table.keys() - {"depends_on", "values"}:
        raise BadTariff(f"“{field}” has “{words(min(strays))}” outside its “values”.")
    if {"usage ccf", "usage"} & set(names):
        raise BadTariff(f"“{field}” is looked up by the usage itself. Only tiers can be priced.")
    parts: list[Any] = values if isinstance(values, list) else [values]
    if not values or not all(isinstance(part, dict) for part in parts):
        raise BadTariff(f"“{field}” depends on {' and '.join(names)}, but has no table of values by that.")
    for key, value in (entry for part in parts for entry in part.items()):
        keys = _split(key, names, field)
        yield {name: _value(name, each, field) for name, each in zip(names, keys, strict=True)}, words(key), value


def _split(key: str, names: list[str], field: str) -> list[str]:
    """A bar joins the parts of a key, and also those of the meter size 1|1/2."""
    parts = [part.strip() for part in key.split("|")] if len(names) > 1 else [key]
    if METER_SIZE in names and len(parts) > 1:
        place = names.index(METER_SIZE)
        if _SPLIT_SIZE.fullmatch(size := "|".join(parts[place : place + 2])):
            parts[place : place + 2] = [size]
    if len(parts) != len(names):
        raise BadTariff(f"“{field}” depends on {' and '.join(names)}, which its key “{words(key)}” does not match.")
    return parts


def _value(name: str, key: str, field: str) -> str:
    plain = words(key, 100)
    if name == METER_SIZE:
        # A comma lists sizes, unless it only sets off a remark, as in `1", fire sprinkler`.
        sizes = [size_key(size.strip()) for size in plain.split(",")]
        value = (", " if all(_PLAIN_SIZE.fullmatch(size) for size in sizes) else " ").join(sizes).strip()
    else:
        value = _MONTHS.get(plain.casefold(), "") if name == MONTH else trait_key(plain)
    if not value or ";" in value:
        raise BadTariff(f"“{field}” has the key “{words(key)}”, which cannot be read as a {name}.")
    return value
