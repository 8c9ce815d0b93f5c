"""Turns what was measured into a service's lines."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from billing.drafting.drafts import Measured, Occasion, ServiceDraft
from billing.drafting.history import History
from billing.drafting.net_metering import net
from billing.drafting.records import ServiceRecord
from billing.models.bills import Basis
from billing.terms import BANK_EXPIRY_MONTH
from core.figures import number
from core.periods import Period
from rates.models.schedules import Commodity
from rates.pricing.engine import price, tax_line
from rates.pricing.lines import line
from rates.pricing.tariff import Tariff
from rates.pricing.values import Line, LineKind, Quantities

OPT_OUT_FEE = "opt-out"
_NONE = Decimal(0)


def price_service(
    record: ServiceRecord,
    measured: Measured,
    occasion: Occasion,
    history: History,
    totalized: Sequence[ServiceRecord] = (),
) -> ServiceDraft:
    """`totalized` are the other services whose use is in `measured`."""
    service, period = record.service, measured.period
    tariff = occasion.rates.tariff(service.schedule_id)
    billed = record.open_span.span_usage_charges.amount if record.open_span else _NONE
    usage, bank = _usage_and_bank(record, measured, occasion)
    # An actual read prices its whole span afresh. Any other bill prices its own period alone.
    span: dict[str, Any] = {"cycles": max(measured.months, 1)}
    if measured.basis == Basis.ACTUAL and record.open_span:
        span = {"cycles": measured.cycles, "usage_start": record.span_start, "usage_billed": billed}
    ratchet = tariff.ratchet_months(period)
    quantities = Quantities(
        usage=usage,
        kw=_NONE if not measured.months else measured.kw,
        kvarh=measured.kvarh,
        prior_peak_kw=history.prior_peak(record, period, ratchet, totalized) if ratchet and measured.months else None,
        partial=measured.partial,
        months=measured.months,
        **span,
        **service.priced_attributes(),
        **_contract_terms(record, period),
    )
    if measured.overread:
        credit = _overread_credit(record, measured, occasion, quantities)
        quantities = replace(quantities, usage_billed=quantities.usage_billed + credit)
    lines = price(tariff, period, quantities)
    if service.opted_out and measured.months:
        lines.append(_opt_out_line(measured, tariff, occasion))
    return ServiceDraft(record, measured, lines, max(billed + _usage_charges(lines), _NONE), bank)


def add_city_tax(draft: ServiceDraft, occasion: Occasion) -> None:
    premises = draft.service.premises
    is_electric = draft.service.schedule.commodity in (Commodity.ELECTRIC, Commodity.LIGHTING)
    if not (is_electric and premises.in_city and draft.lines):
        return
    tax = occasion.policy.city_tax(premises.city, draft.measured.period.last_day)
    if tax and tax.percent:
        taxed = [each for each in draft.lines if each.kind != LineKind.FEE]
        draft.lines.append(tax_line(f"{tax.city} city tax", tax.percent, taxed, tax.citation))


def _usage_charges(lines: Iterable[Line]) -> Decimal:
    return sum((each.amount for each in lines if each.kind == LineKind.USAGE), _NONE)


def _usage_and_bank(
    record: ServiceRecord, measured: Measured, occasion: Occasion
) -> tuple[Decimal | None, Decimal | None]:
    """The usage to price, and a net meter's bank after it. Only an actual read changes the bank."""
    usage = measured.span_usage if measured.basis == Basis.ACTUAL else measured.usage
    if usage is None or all(segment.start_received is None for segment in measured.segments):
        return usage, None
    bank = (record.previous.bank if record.previous else None) or _NONE
    if measured.received is None:
        left = max(bank - (measured.span_usage - usage), _NONE)
        if offset := min(left, usage):
            measured.notes.append(f"{number(offset)} kWh of it are set against the net metering bank.")
        return usage - offset, bank
    netted = net(
        delivered=usage,
        received=measured.received,
        bank=bank,
        span=Period(record.span_start, measured.period.end),
        expiry_month=occasion.policy.get(BANK_EXPIRY_MONTH, occasion.through),
    )
    measured.notes.append(netted.explanation)
    return netted.billed, netted.bank


def _contract_terms(record: ServiceRecord, period: Period) -> dict[str, Any]:
    if not record.contracts or not (contract := record.contract_for(period)):
        return {}
    restricted = contract.restricted_date is None or contract.restricted_date <= period.start
    return {
        "restricted_kw": contract.restricted_kw if restricted else None,
        "contract_minimum": contract.monthly_minimum.amount if contract.monthly_minimum else None,
    }


def _overread_credit(record: ServiceRecord, measured: Measured, occasion: Occasion, now: Quantities) -> Decimal:
    """What the usage that never happened cost, at the top of the bill that charged it."""
    last = record.previous if record.previous and record.previous.basis == Basis.ACTUAL else None
    period = Period(last.span_start_date, last.end_date) if last else measured.period
    charged = max(last.span_usage if last else _NONE, measured.overread)
    then = replace(now, cycles=last.span_cycles if last else 1, usage_start=None, usage_billed=_NONE)
    tariff = occasion.rates.tariff(record.service.schedule_id)
    as_billed, as_used = (price(tariff, period, replace(then, usage=u)) for u in (charged, charged - measured.overread))
    return _usage_charges(as_billed) - _usage_charges(as_used)


def _opt_out_line(measured: Measured, tariff: Tariff, occasion: Occasion) -> Line:
    """A fixed monthly charge, and so prorated with the others."""
    day = measured.period.last_day
    amount = occasion.policy.fee_amount(OPT_OUT_FEE, day).amount
    fee = occasion.policy.fee(OPT_OUT_FEE, day)
    assert fee
    share = tariff.monthly_share(measured.period, partial=measured.partial, months=measured.months)
    return line(LineKind.FEE, fee.name, Decimal(share.numerator), "month", amount, fee.citation, share.denominator)
