"""The arithmetic of OWRS. A formula is parsed and reduced to prices. It is never run."""

import ast
import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from rates.pricing.rows import Basis
from rates.published.reading import BadTariff, as_number, words

_ARITHMETIC = re.compile(r"[\w .+*/()-]{1,500}", re.ASCII)
_FUNCTION = re.compile(r"([A-Za-z_]\w{0,30}) ?\(")
_NODES = (ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.UnaryOp, ast.UAdd, ast.USub, ast.Name, ast.Load)
_MOST_BITS = 512


def parse(formula: str, field: str) -> ast.expr:
    """Numbers, names, + - * / and brackets. Each number in the tree is held as it was written."""
    text = " ".join(formula.split())
    if function := _FUNCTION.search(text):
        raise BadTariff(f"“{field}” uses the function {function[1]}(). Only + - * and / can be priced.")
    unreadable = BadTariff(f"“{field}” is “{words(text)}”, which is neither a number nor plain arithmetic.")
    if not _ARITHMETIC.fullmatch(text) or re.search(r"\b[\d.]+[A-DF-Za-df-z_]", text):
        raise unreadable
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, MemoryError):
        raise unreadable from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and as_number(written := ast.get_source_segment(text, node)) is not None:
            node.value = written
        elif not isinstance(node, _NODES):
            raise unreadable
    return tree


class Step(NamedTuple):
    """What a coefficient multiplies: the bill, its days, or the part of its usage that is above `over`."""

    basis: Basis
    over: Fraction = Fraction(0)


EACH_BILL, EACH_DAY, EACH_UNIT = Step(Basis.BILL), Step(Basis.DAY), Step(Basis.USAGE)


@dataclass(frozen=True)
class Amount:
    """A sum of coefficients times steps. Tiers are the rise in price at each limit, so amounts simply add."""

    steps: dict[Step, Fraction]

    @classmethod
    def of(cls, number: Fraction | int, step: Step = EACH_BILL) -> "Amount":
        return cls({step: Fraction(number)})

    @property
    def constant(self) -> Fraction | None:
        varies = any(value for step, value in self.steps.items() if step != EACH_BILL)
        return None if varies else self.steps.get(EACH_BILL, Fraction(0))

    def plus(self, other: "Amount") -> "Amount":
        steps: dict[Step, Fraction] = defaultdict(Fraction, self.steps)
        for step, value in other.steps.items():
            steps[step] += value
        return Amount(dict(steps))

    def scaled(self, factor: Fraction | int) -> "Amount":
        if max(abs(factor.numerator), factor.denominator).bit_length() > _MOST_BITS:
            raise BadTariff("A formula makes a figure that is too large.")
        return Amount({step: value * factor for step, value in self.steps.items()})

    def blocks(self, basis: Basis) -> list[tuple[Fraction, Fraction]]:
        """Each block's lower limit and price. There is always one from 0."""
        rises = {Fraction(0): Fraction(0)} | {s.over: value for s, value in self.steps.items() if s.basis == basis}
        limits = sorted(rises)
        return list(zip(limits, accumulate(rises[limit] for limit in limits), strict=True))


def combine(operator: ast.operator, left: Amount, right: Amount) -> Amount:
    if isinstance(operator, ast.Add | ast.Sub):
        return left.plus(right if isinstance(operator, ast.Add) else right.scaled(-1))
    if isinstance(operator, ast.Div):
        if not right.constant:
            raise BadTariff(f"A formula divides by {'zero' if right.constant == 0 else 'the usage or the days'}.")
        return left.scaled(1 / right.constant)
    if right.constant is not None:
        return left.scaled(right.constant)
    if left.constant is not None:
        return right.scaled(left.constant)
    raise BadTariff("A formula multiplies the usage or the days by a figure that itself varies with them.")
