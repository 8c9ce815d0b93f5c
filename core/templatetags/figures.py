"""Filters that every template has. Each prints nothing for a missing value."""

from collections.abc import Callable
from typing import Any

from django import template

from core import figures
from core.money import dollars

register = template.Library()


def _unless_missing(write: Callable[[Any], str]) -> Callable[[Any], str]:
    return lambda value: "" if value is None or (isinstance(value, str) and not value) else write(value)


for _write in (dollars, figures.number, figures.unit_price, figures.long_date, figures.short_date):
    register.filter(_write.__name__, _unless_missing(_write))
