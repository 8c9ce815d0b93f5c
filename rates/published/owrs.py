"""The Open Water Rate Specification: a YAML file with a utility's rates for each class of customer."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import yaml

from core.strict_yaml import read_yaml
from core.tables import cells
from rates.models.schedules import Commodity, CustomerClass
from rates.pricing.rows import Basis
from rates.published.owrs_bill import bill_rows
from rates.published.owrs_fields import is_blank
from rates.published.reading import BadTariff, PublishedSchedule, Reading, words

_CYCLES = {
    name: months
    for months, names in (
        (1, "monthly month"),
        (2, "bimonthly bimonth everytwomonths every2months everyothermonth"),
        (3, "quarterly trimonthly everythreemonths every3months"),
        (4, "triannually triannual"),
        (6, "semiannually semiannual biannually biannual"),
        (12, "annually annual yearly"),
    )
    for name in names.split()
}
_UNITS = {"": "ccf", "ccf": "ccf", "hcf": "ccf", "kgal": "kgal"}
# The first that a class's name contains.
_CLASSES = (
    ("nonresidential", CustomerClass.COMMERCIAL),
    ("irrigation", CustomerClass.IRRIGATION),
    ("agricultur", CustomerClass.IRRIGATION),
    ("residential", CustomerClass.RESIDENTIAL),
    ("commercial", CustomerClass.COMMERCIAL),
    ("industrial", CustomerClass.INDUSTRIAL),
)
_TIME_OR_DOTS = re.compile(r"[T ]\d\d?:\d\d.*|(?<=\d)\.(?=\d)")
_DEEPEST, _MOST_CLASSES = 50, 200


def read_owrs(text: str) -> Reading:
    """A class that cannot be priced is left out with a warning. If none can, the file is refused."""
    _insist_on_shallow(text)
    document = read_yaml(text, "It is not valid YAML")
    classes = document.get("rate_structure") if isinstance(document, dict) else None
    if not classes or not isinstance(classes, dict):
        raise BadTariff("It has no “rate_structure” with customer classes, as an OWRS file must.")
    if len(classes) > _MOST_CLASSES:
        raise BadTariff(f"It has more than the limit of {_MOST_CLASSES} classes.")
    metadata = document["metadata"] if isinstance(document.get("metadata"), dict) else {}
    utility = words(metadata.get("utility_name"), 90)
    reading = Reading(citation=f"{utility} water rates" if utility else "Published water rates")
    cycle_months, unit = _cycle(metadata, reading), words(metadata.get("bill_unit"), 20)
    _read_start(metadata, reading)

    # Each sentence is said once, for all the classes that it is true of.
    left_out: dict[str, list[str]] = defaultdict(list)
    warned: dict[str, list[str]] = defaultdict(list)
    for key, fields in classes.items():
        part, of_class = words(key), Reading()
        try:
            if not part:
                raise BadTariff("A class has no name.")
            rows = bill_rows(_fields(fields), Basis.MONTH if cycle_months == 1 else Basis.CYCLE, of_class)
        except BadTariff as refusal:
            left_out[str(refusal)].append(part)
            continue
        except RecursionError:
            left_out["Its formulas are nested too deeply."].append(part)
            continue
        for warning in of_class.warnings:
            warned[warning].append(part)
        name = ", ".join(filter(None, (utility, part.replace("_", " ").lower())))
        kind = next((kind for word, kind in _CLASSES if word in cells.plain_name(part)), CustomerClass.OTHER)
        unit_name = _UNITS.get(cells.plain_name(unit), unit)
        reading.schedules.append(PublishedSchedule(part, name, Commodity.WATER, kind, unit_name, rows, cycle_months))
    if strays := list(_stray_classes(document, classes)):
        left_out["It is indented wrongly for a class."] = strays
    if not reading.schedules:
        raise BadTariff(" ".join(f"{', '.join(parts)}: {why}" for why, parts in left_out.items()))
    reading.warnings += [f"Left out {', '.join(parts)}: {why}" for why, parts in left_out.items()]
    reading.warnings += [f"{', '.join(parts)}: {warning}" for warning, parts in warned.items()]
    return reading


def _fields(written: Any) -> dict[str, Any]:
    """The format's first files list a class's fields, with a table either under its name or level with it."""
    if isinstance(written, dict):
        return written
    fields: dict[str, Any] = {}
    for entry in written if isinstance(written, list) else [written]:
        name, *table = entry if entry and isinstance(entry, dict) else [""]
        if not name or name in fields or (table and not is_blank(entry[name])):
            raise BadTariff("It is not a class with each of its charges given once. Check how it is indented.")
        fields[name] = {key: entry[key] for key in table} or entry[name]
    return fields


def _stray_classes(document: dict[str, Any], classes: dict[str, Any]) -> Iterator[str]:
    """Those that stand beside `rate_structure`, or inside another class."""
    for level in (document, *classes.values()):
        for key, value in level.items() if isinstance(level, dict) else ():
            if isinstance(value, dict) and "bill" in value and value is not classes:
                yield words(key)


def _cycle(metadata: dict[str, Any], reading: Reading) -> int:
    frequency = words(metadata.get("bill_frequency"))
    if not frequency:
        reading.warn("It has no bill_frequency, so its charges and tiers are taken as monthly.")
        return 1
    if cells.plain_name(frequency) not in _CYCLES:
        raise BadTariff(f"Its bill_frequency is “{frequency}”. Write monthly, bimonthly, quarterly or annually.")
    return _CYCLES[cells.plain_name(frequency)]


def _read_start(metadata: dict[str, Any], reading: Reading) -> None:
    if written := words(metadata.get("effective_date")):
        try:
            # The format puts the month first, and a time of day means nothing.
            reading.start = cells.day(_TIME_OR_DOTS.sub(lambda found: "/" if found[0] == "." else "", written))
        except ValueError as error:
            reading.start_fault = f"Its effective date is “{written}”. {error}"


def _insist_on_shallow(text: str) -> None:
    """Some builds of the fast YAML loader have no limit of their own, and would overrun the stack."""
    depth = 0
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST:
                raise BadTariff("It is nested too deeply to be a tariff.")
    except yaml.YAMLError:
        # Loading it meets the same fault, and names its line.
        return
