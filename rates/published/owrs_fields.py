"""Works out the fields of one OWRS customer class."""

import ast
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from rates.pricing.rows import Basis, trait_key
from rates.published.formulas import EACH_DAY, EACH_UNIT, Amount, Step, combine, parse
from rates.published.owrs_cases import Cases, Conditions, branches, insist_on_few, joined
from rates.published.reading import BadTariff, as_number, words

_MEASURED = {"usage_ccf": EACH_UNIT, "days_in_period": EACH_DAY}
_BLANKS = ("", "~", "null", "na", "n/a")
_BUDGET_TIER = re.compile(r"%|indoor|outdoor|budget", re.IGNORECASE)
_BUDGET_INPUTS = ("hhsize", "irr_area", "et_amount")
_DEEPEST, _MOST_STEPS = 20, 20_000


class WaterBudget(BadTariff):
    def __init__(self) -> None:
        super().__init__("Its tiers follow each customer's water budget, which Meterbook does not price.")


class Fields:
    """Only what is asked for is read, so a fault in a field that the bill does not name is no fault."""

    def __init__(self, fields: dict[str, Any], warn: Callable[[str], None]) -> None:
        self.fields, self.warn = fields, warn
        self._known: dict[str, Cases[Amount]] = {}
        self._open: list[str] = []
        self._steps = 0

    def reduce(self, node: ast.expr, field: str) -> Cases[Amount]:
        if isinstance(node, ast.BinOp):
            cases = joined(self.reduce(node.left, field), self.reduce(node.right, field), partial(combine, node.op))
            if not cases:
                raise BadTariff(f"The tables that “{field}” combines have no key in common.")
            return cases
        if isinstance(node, ast.UnaryOp):
            sign = -1 if isinstance(node.op, ast.USub) else 1
            return [(where, amount.scaled(sign)) for where, amount in self.reduce(node.operand, field)]
        if isinstance(node, ast.Name):
            return self._named(node.id, field)
        assert isinstance(node, ast.Constant)
        return [({}, Amount.of(Fraction(str(node.value))))]

    def _named(self, name: str, user: str) -> Cases[Amount]:
        if name not in self.fields:
            if name in _MEASURED:
                return [({}, Amount.of(1, _MEASURED[name]))]
            if name in _BUDGET_INPUTS:
                raise WaterBudget
            raise BadTariff(f"“{user}” needs “{name}”, which the class does not define and Meterbook does not measure.")
        if name not in self._known:
            if name in self._open or len(self._open) > _DEEPEST:
                raise BadTariff(f"“{name}” is defined by itself, or through too many other fields.")
            self._open.append(name)
            self._known[name] = self._amounts(name)
            self._open.pop()
        return self._known[name]

    def _amounts(self, name: str) -> Cases[Amount]:
        cases: Cases[Amount] = []
        for where, value in self._entries(self.fields[name], name):
            if isinstance(value, list) and len(value) == 1:
                (value,) = value
            if not isinstance(value, str):
                raise BadTariff(f"“{name}” is a list, where one figure is needed.")
            cases += joined([(where, None)], self._amount(value, name), lambda _, amount: amount)
            insist_on_few(cases)
        if not cases:
            raise BadTariff(f"The tables that “{name}” combines have no key in common.")
        return cases

    def _amount(self, text: str, name: str) -> Cases[Amount]:
        if text.strip().casefold() == "budget":
            raise WaterBudget
        if text.strip().casefold() == "tiered":
            starts, prices = (self._tier_lists(name, kind) for kind in ("tier_starts", "tier_prices"))
            return joined(starts, prices, partial(_tiered, name))
        return self._formula(text, name)

    def _formula(self, text: str, field: str) -> Cases[Amount]:
        if (number := as_number(text)) is not None:
            return [({}, Amount.of(number))]
        return self.reduce(parse(text, field), field)

    def _entries(self, value: Any, field: str, depth: int = 0) -> Cases[Any]:
        """A value with its tables opened. An entry that is blank is left out, so its services are refused."""
        self._steps += 1
        if depth > _DEEPEST or self._steps > _MOST_STEPS:
            raise BadTariff(f"“{field}” has too many tables inside tables.")
        if is_blank(value):
            raise BadTariff(f"“{field}” is blank.")
        if not isinstance(value, dict):
            return [({}, value)]
        cases: Cases[Any] = []
        for where, key, entry in branches(value, field):
            if is_blank(entry):
                self.warn(f"“{field}” has no figure for {key}, so such a service cannot be priced.")
            else:
                inner = self._entries(entry, field, depth + 1)
                cases += joined(self._resolved(where, depth), inner, lambda _, leaf: leaf)
                insist_on_few(cases)
        if not cases:
            raise BadTariff(f"“{field}” has no figures.")
        return cases

    def _resolved(self, where: Conditions, depth: int) -> Cases[None]:
        """A table may depend on another field, such as a season that is itself set by the month."""
        defined = {trait_key(name): name for name in self.fields if trait_key(name) in where}
        cases: Cases[None] = [({name: value for name, value in where.items() if name not in defined}, None)]
        for name, field in defined.items():
            entries = self._entries(self.fields[field], words(field), depth + 1)
            matching = [(inner, None) for inner, value in entries if trait_key(words(value)) == where[name]]
            cases = joined(cases, matching, lambda *_: None)
        return cases

    def _tier_lists(self, charge: str, kind: str) -> Cases[list[Fraction]]:
        """The tiers of `variable_drought_surcharge` are `tier_starts_drought` or `drought_tier_starts`."""
        names = [name for word in charge.split("_") for name in (f"{kind}_{word}", f"{word}_{kind}")]
        given = [name for name in (*names, *([kind] if charge == "commodity_charge" else [])) if name in self.fields]
        if not given:
            raise BadTariff(f"“{charge}” is tiered, but has no {kind}.")
        lists = [
            [(where, self._figures(value, name)) for where, value in self._entries(self.fields[name], name)]
            for name in given
        ]
        if any(other != lists[0] for other in lists):
            raise BadTariff(f"“{charge}” has both {' and '.join(given)}, and they differ.")
        return lists[0]

    def _figures(self, value: Any, field: str) -> list[Fraction]:
        figures = []
        for text in value if isinstance(value, list) else [value]:
            if not isinstance(text, str) or is_blank(text):
                raise BadTariff(f"“{field}” has a tier with no figure.")
            if "starts" in field and _BUDGET_TIER.search(text):
                raise WaterBudget
            (where, amount), *_ = self._formula(text, field)
            if where or amount.constant is None:
                raise BadTariff(f"“{field}” has the tier “{words(text)}”, which is not one fixed figure.")
            figures.append(amount.constant)
        return figures


def is_blank(value: object) -> bool:
    return not value or (isinstance(value, str) and value.strip().casefold() in _BLANKS)


def _tiered(charge: str, starts: list[Fraction], prices: list[Fraction]) -> Amount:
    """A start is the tier's first billed unit, so the tier covers what is over one less."""
    if len(starts) != len(prices):
        raise BadTariff(f"The tiers of “{charge}” do not pair up: {len(starts)} start, and {len(prices)} have prices.")
    if not 0 <= starts[0] <= 1:
        raise BadTariff(f"The first tier of “{charge}” does not start at 0, so nothing prices the usage below it.")
    if any(later < earlier for earlier, later in pairwise(starts)):
        raise BadTariff(f"The tiers of “{charge}” do not start in rising order.")
    amount = Amount({})
    for start, (before, price) in zip(starts, pairwise([Fraction(0), *prices]), strict=True):
        amount = amount.plus(Amount.of(price - before, Step(Basis.USAGE, max(start - 1, Fraction(0)))))
    return amount
