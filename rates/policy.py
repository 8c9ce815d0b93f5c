"""Looks up the policy figure, fee or tax that is in force on a day."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from django.http import HttpRequest

from core import clock
from core.figures import long_date
from core.money import Money, usd
from core.refusals import Refusal
from rates.models.policy import CityTax, DatedFigure, Fee, PolicyValue


class _Value(NamedTuple):
    """Every page reads all the settings, and these cost a fraction of what models would."""

    key: str
    start_date: date
    value: str
    citation: str


T = TypeVar("T")
Figure = TypeVar("Figure", bound=DatedFigure | _Value)


class MissingFigure(Refusal):
    pass


@dataclass(frozen=True)
class Setting(Generic[T]):
    """A figure that the code needs and the pack supplies. `parse` raises ValueError for bad text."""

    key: str
    label: str
    parse: Callable[[str], T]
    help: str = ""

    def __post_init__(self) -> None:
        if SETTINGS.setdefault(self.key, self) is not self:
            raise ValueError(f"Two settings are called {self.key}")


SETTINGS: dict[str, Setting[Any]] = {}


def whole(text: str) -> int:
    if not text.isdecimal():
        raise ValueError("Enter a whole number.")
    return int(text)


def decimal(text: str) -> Decimal:
    if not text.replace(".", "", 1).isdecimal():
        raise ValueError("Enter a number, such as 1.5.")
    return Decimal(text)


def money(text: str) -> Money:
    return usd(decimal(text.removeprefix("$").replace(",", "")))


def flag(text: str) -> bool:
    if text.lower() not in ("yes", "no"):
        raise ValueError("Enter yes or no.")
    return text.lower() == "yes"


def words(text: str) -> tuple[str, ...]:
    """A list with commas between, or "none"."""
    return () if text.lower() == "none" else tuple(word.strip() for word in text.split(","))


def wholes(text: str) -> tuple[int, ...]:
    return tuple(whole(word) for word in words(text))


def _by(name: Callable[[Figure], str], rows: Iterable[Figure]) -> dict[str, list[Figure]]:
    found = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.start_date, reverse=True):
        found[name(row)].append(row)
    return dict(found)


def _in_force(rows: list[Figure] | None, on: date) -> Figure | None:
    return next((row for row in rows or () if row.start_date <= on), None)


class Policy:
    """Reads each table once, when first asked. Make one for a request, a chunk or a day's job."""

    @cached_property
    def _values(self) -> dict[str, list[_Value]]:
        return _by(lambda row: row.key, map(_Value._make, PolicyValue.objects.values_list(*_Value._fields)))

    @cached_property
    def _fees(self) -> dict[str, list[Fee]]:
        return _by(lambda row: row.code, Fee.objects.all())

    @cached_property
    def _city_taxes(self) -> dict[str, list[CityTax]]:
        return _by(lambda row: row.city.casefold(), CityTax.objects.all())

    def get(self, setting: Setting[T], on: date) -> T:
        value = self.optional(setting, on)
        if value is None:
            raise MissingFigure(f"The setting “{setting.label}” has no value for {long_date(on)}.")
        return value

    def optional(self, setting: Setting[T], on: date) -> T | None:
        """None where the utility has no such rule. A figure still to be entered is refused."""
        row = _in_force(self._values.get(setting.key), on)
        if row and not row.value:
            raise MissingFigure(f"The setting “{setting.label}” is still to be entered.")
        return setting.parse(row.value) if row else None

    def enabled(self, setting: Setting[bool], on: date) -> bool:
        return bool(self.optional(setting, on))

    def citation(self, setting: Setting[Any], on: date) -> str:
        row = _in_force(self._values.get(setting.key), on)
        return row.citation if row else ""

    def fee(self, code: str, on: date) -> Fee | None:
        """None where the utility charges no such fee."""
        return _in_force(self._fees.get(code), on)

    def fees(self, on: date) -> list[Fee]:
        return [fee for code in self._fees if (fee := self.fee(code, on))]

    def fee_amount(self, code: str, on: date) -> Money:
        fee = self.fee(code, on)
        if fee is None:
            raise MissingFigure(f"There is no {code} fee for {long_date(on)}.")
        if fee.amount is None:
            why = "is charged at cost: enter its amount" if fee.at_cost else "is still to be entered"
            raise MissingFigure(f"The fee “{fee.name}” {why}.")
        return fee.amount

    def city_tax(self, city: str, on: date) -> CityTax | None:
        return _in_force(self._city_taxes.get(city.casefold()), on)


def policy_for(request: HttpRequest) -> Policy:
    """One `Policy` for all that a page shows."""
    policy: Policy = vars(request).setdefault("_policy", Policy())
    return policy


def offered(program: Setting[bool]) -> Callable[[HttpRequest], bool]:
    """A `when` for menu items, actions and reports that belong to a program."""
    return lambda request: policy_for(request).enabled(program, clock.today())
