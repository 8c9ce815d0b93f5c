"""Turns an OWRS class's `bill` into rows: a charge for each thing that it adds, and a percentage for its factor."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from rates.pricing.meter_sizes import BadMeterSize, meter_size
from rates.pricing.rows import Basis, Row
from rates.published.formulas import EACH_BILL, Amount, parse
from rates.published.owrs_cases import METER_SIZE, MONTH, Cases, Conditions
from rates.published.owrs_fields import Fields
from rates.published.reading import LIMIT_PLACES, PRICE_PLACES, BadTariff, Reading, checked, words


def bill_rows(class_fields: dict[str, Any], fixed_basis: Basis, reading: Reading) -> list[Row]:
    if "bill" not in class_fields:
        raise BadTariff("It has no “bill” to say what is charged.")
    fields, bill = Fields(class_fields, reading.warn), class_fields["bill"]
    tree = parse(bill, "bill") if isinstance(bill, str) and bill.strip() else ast.Name("bill")
    added, factor = _sum_and_factor(tree, fields)
    charges: dict[str, ast.expr] = {}
    for term in _terms(added):
        name = _name(term)
        charges[name] = ast.BinOp(charges[name], ast.Add(), term) if name in charges else term
    bases = {Basis.BILL: fixed_basis, Basis.DAY: Basis.DAY, Basis.USAGE: Basis.USAGE}
    rows = [
        replace(row, basis=bases[row.basis])
        for name, term in charges.items()
        for row in _charge_rows(name, fields.reduce(term, "bill"), reading)
    ]
    if not rows:
        reading.warn("Its bill comes to nothing.")
        return [Row("Service charge", fixed_basis, Decimal(0))]
    return checked([*rows, *_factor_rows(factor, reading)])


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _sum_and_factor(tree: ast.expr, fields: Fields) -> tuple[ast.expr, Cases[Amount]]:
    if isinstance(tree, ast.BinOp) and not _is_sum(tree):
        sides = [(tree.left, tree.right), *([(tree.right, tree.left)] if isinstance(tree.op, ast.Mult) else [])]
        # In (1 + tax) * (a + b) both sides are sums, and the charges are the one made of names alone.
        for added, other in sides:
            if _is_sum(added) and not any(isinstance(term, ast.Constant) for term in _terms(added)):
                factor = fields.reduce(ast.BinOp(ast.Constant("1"), tree.op, other), "bill")
                if all(amount.constant is not None and 0 < amount.constant <= 2 for _, amount in factor):
                    return added, factor
    return tree, []


def _terms(node: ast.expr) -> list[ast.expr]:
    if not (isinstance(node, ast.BinOp) and _is_sum(node)):
        return [node]
    right = _terms(node.right) if isinstance(node.op, ast.Add) else [ast.UnaryOp(ast.USub(), node.right)]
    return _terms(node.left) + right


def _name(term: ast.expr) -> str:
    names = [node.id for node in ast.walk(term) if isinstance(node, ast.Name) and node.id not in ("usage_ccf", "bill")]
    name = words(names[0].replace("_", " ")) if len(names) == 1 else ""
    return name[:1].upper() + name[1:] or "Water service"


def _charge_rows(name: str, cases: Cases[Amount], reading: Reading) -> Iterator[Row]:
    for basis in (Basis.BILL, Basis.DAY, Basis.USAGE):
        if not any(price for _, amount in cases for _, price in amount.blocks(basis)):
            continue
        for conditions, amount in _variants(name, cases, reading):
            blocks = amount.blocks(basis)
            limits = [reading.figure(over, f"“{name}”", LIMIT_PLACES) for over, _ in blocks]
            for (_, price), over, up_to in zip_longest(blocks, limits, limits[1:]):
                yield Row(name, basis, reading.figure(price, f"“{name}”"), over=over, up_to=up_to, **conditions)


def _factor_rows(factor: Cases[Amount], reading: Reading) -> Iterator[Row]:
    if any(amount.constant != 1 for _, amount in factor):
        name = "Surcharge" if any((amount.constant or 0) > 1 for _, amount in factor) else "Discount"
        for conditions, amount in _variants(name, factor, reading):
            percent = reading.figure((amount.steps[EACH_BILL] - 1) * 100, "the bill's factor", PRICE_PLACES - 2)
            yield Row(name, Basis.SURCHARGE, percent, **conditions)


def _variants(name: str, cases: Cases[Amount], reading: Reading) -> Iterator[tuple[dict[str, Any], Amount]]:
    """The cases with their conditions as a row has them. Months that share their prices become one season."""
    grouped: dict[tuple[str, str], dict[str, Amount]] = defaultdict(dict)
    for where, amount in cases:
        _warn_of(where, reading)
        traits = "; ".join(f"{key} = {value}" for key, value in sorted(where.items()) if key not in (METER_SIZE, MONTH))
        by_month = grouped[where.get(METER_SIZE, ""), traits]
        if by_month.setdefault(where.get(MONTH, ""), amount) != amount:
            which = ", ".join(f"{key} {value}" for key, value in where.items())
            raise BadTariff(f"“{name}” has two different prices for {which}.")
    for (sizes, traits), by_month in grouped.items():
        if "" not in by_month and len(by_month) < 12:
            raise BadTariff(f"“{name}” depends on the month, but does not price all twelve.")
        seasons = {tuple(month for month in by_month if by_month[month] == each): each for each in by_month.values()}
        for months, amount in seasons.items():
            yield {"meter_sizes": sizes, "traits": traits, "months": ",".join(months)}, amount


def _warn_of(where: Conditions, reading: Reading) -> None:
    for name, value in where.items():
        if name == METER_SIZE:
            try:
                meter_size(value.split(",")[0])
            except BadMeterSize:
                reading.warn(f"“{value}” is not a meter size that a service can have. Put sizes in its place.")
        elif name == "season":
            reading.warn("The file does not give its seasons' months. Put them in place of the “season” conditions.")
        elif name != MONTH:
            reading.warn(f"Prices depend on “{name}”, which each service must have among its traits.")
