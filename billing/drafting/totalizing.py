"""Prices as one load the meters that a contract totalizes. Each keeps its own reads, and the main one has the lines."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from accounts.contracts import why_not_one_load
from billing.drafting.drafts import Held, Measured, Occasion, ServiceDraft
from billing.drafting.history import History
from billing.drafting.pricing import price_service
from billing.models.bills import Basis
from billing.models.runs import HoldKind
from core.figures import long_date, number


def totalize(parts: Sequence[ServiceDraft], occasion: Occasion, history: History) -> None:
    """`parts` are one bill's, each priced by itself. One whose main service is not on the bill stays so."""
    joining = defaultdict(list)
    for part in parts:
        if (contract := part.record.contract_for(part.measured.period)) and contract.totalized_with_id:
            joining[contract.totalized_with_id].append(part)
    for main in parts:
        if others := joining.get(main.service.pk):
            _insist_on_one_load(main, others)
            # Estimates from before the contract were charged meter by meter, and are trued up in the same way.
            if not any(part.record.open_span for part in (main, *others)):
                _price_together(main, others, occasion, history)


def _insist_on_one_load(main: ServiceDraft, others: Sequence[ServiceDraft]) -> None:
    read_days = (part.measured.period.end for part in (main, *others) if part.measured.basis == Basis.ACTUAL)
    last_day = max(read_days, default=main.measured.period.end)
    for part in (main, *others):
        service, measured = part.service, part.measured
        if why := why_not_one_load(service, main.service):
            raise Held(HoldKind.CANNOT_PRICE, f"{why} Change the service or its contract.", service)
        if measured.received is not None:
            raise Held(HoldKind.CANNOT_PRICE, "A net meter cannot be billed as one load with others.", service)
        if measured.overread:
            why = "The last read was too high, and was billed as one load. Correct it, and cancel and rebill."
            raise Held(HoldKind.CANNOT_PRICE, why, service)
        if measured.basis != Basis.ACTUAL:
            raise Held(HoldKind.NO_READ, f"{service} is billed as one load with others, so it must be read.", service)
        if measured.period.end != last_day and not measured.partial:
            why = f"Meters billed as one load are read on one day. {service} needs a read of {long_date(last_day)}."
            raise Held(HoldKind.NO_READ, why, service)


def _price_together(main: ServiceDraft, others: Sequence[ServiceDraft], occasion: Occasion, history: History) -> None:
    each = [part.measured for part in (main, *others)]
    usage = sum((measured.span_usage for measured in each), Decimal(0))
    kw, kvarh = _sum(measured.kw for measured in each), _sum(measured.kvarh for measured in each)
    load = replace(main.measured, usage=usage, span_usage=usage, kw=kw, kvarh=kvarh)
    priced = price_service(main.record, load, occasion, history, [part.record for part in others])
    main.lines, main.span_usage_charges = priced.lines, priced.span_usage_charges

    totals = ((usage, main.service.schedule.unit), (kw, "kW"), (kvarh, "kVARh"))
    in_all = ", ".join(f"{number(figure)} {unit}" for figure, unit in totals if figure is not None)
    meters = ", ".join(_meter(part.measured) for part in others)
    main.measured.notes.append(f"By contract, this is billed as one load with meter {meters}. In all: {in_all}.")
    for part in others:
        part.lines, part.span_usage_charges = [], Decimal(0)
        part.measured.notes.append(f"By contract, this is billed as one load with meter {_meter(main.measured)}.")


def _sum(figures: Iterable[Decimal | None]) -> Decimal | None:
    """Nothing, unless every meter has the figure."""
    whole = Decimal(0)
    for figure in figures:
        if figure is None:
            return None
        whole += figure
    return whole


def _meter(measured: Measured) -> str:
    return measured.segments[-1].meter
