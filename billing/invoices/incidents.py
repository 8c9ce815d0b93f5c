"""The lines of an invoice for tampering, for damage, or for work at cost."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from accounts.models.services import Service
from billing.chart import GL
from billing.invoices.posting import BadInvoice, Item
from core.money import Money
from core.periods import Period, months_between
from rates.models.schedules import Metering
from rates.policy import Policy
from rates.pricing.engine import price
from rates.pricing.values import LineKind, Quantities
from rates.tariffs import RateBook

TAMPERING_FEE, DAMAGE = "tampering", "damage"


def tampering_items(service: Service, period: Period, usage: Decimal, costs: Money | None, on: date) -> list[Item]:
    """The scheduled fee if there is one, the estimated diverted use, and the utility's own costs."""
    policy = Policy()
    items = []
    if (fee := policy.fee(TAMPERING_FEE, on)) and not fee.at_cost:
        items.append(Item(fee.name, policy.fee_amount(fee.code, on), citation=fee.citation, code=fee.code))
    if usage:
        items += diverted_use(service, period, usage, on)
    if costs:
        damage = policy.fee(DAMAGE, on)
        items.append(Item("Repairs and other costs", costs, citation=damage.citation if damage else "", code=DAMAGE))
    return [replace(item, fund=service.fund) for item in items]


def diverted_use(service: Service, period: Period, usage: Decimal, on: date) -> list[Item]:
    """At the schedule's usage prices of that time, with their taxes. The bills already had the fixed charges."""
    if service.schedule.metering == Metering.NONE:
        raise BadInvoice("This service has no meter, and so no price for what it uses.", field="usage")
    if period.end > on:
        raise BadInvoice("The diversion cannot end in the future.", field="end")
    cycles = max(months_between(period.start, period.end), 1)
    quantities = Quantities(usage=usage, kw=Decimal(0), months=cycles, cycles=cycles, **service.priced_attributes())
    lines = price(RateBook().tariff(service.schedule_id), period, quantities)
    items = [
        Item(
            f"Estimated diverted use, {period}: {line.description}",
            line.unit_price,
            GL.SERVICE_REVENUE,
            quantity=line.quantity,
            unit=line.unit,
            citation=line.citation,
        )
        for line in lines
        if line.kind == LineKind.USAGE
    ]
    taxed = sum((item.amount.amount for item in items), Decimal(0))
    taxes = {line.description: line for line in lines if line.kind == LineKind.TAX}
    return items + [
        Item(name, line.unit_price, GL.TAXES, quantity=taxed, unit=line.unit, citation=line.citation)
        for name, line in taxes.items()
    ]
