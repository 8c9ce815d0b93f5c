"""Puts bills that look like a leak in the work queue."""

from collections.abc import Sequence
from datetime import date

from django.urls import reverse

from accounts.models.work import WorkItem
from accounts.work import raise_work
from billing.drafting.drafts import Occasion
from billing.models.bills import Basis, BillKind
from billing.statements import Statement
from billing.water_credits import terms
from billing.water_credits.last_year import history_before, last_years_usage, monthly
from core.figures import number
from core.periods import Period
from rates.models.schedules import Commodity


def watch_key(service_id: int, end: date) -> str:
    return f"leak:{service_id}:{end}"


def watch_for_leaks(statements: Sequence[Statement], occasion: Occasion) -> None:
    """Three queries for a chunk, and none at a utility that does not watch."""
    times = occasion.policy.optional(terms.WATCH_TIMES, occasion.through)
    if not times or occasion.kind != BillKind.REGULAR:
        return
    margin = occasion.policy.get(terms.WATCH_MARGIN, occasion.through)
    high = [
        (each, statement.bill.date)
        for statement in statements
        for each in statement.draft.services
        if each.service.schedule.commodity == Commodity.WATER
        and each.measured.basis == Basis.ACTUAL
        and each.measured.span_usage >= margin
    ]
    since = min((each.record.span_start for each, _ in high), default=occasion.through)
    history = history_before([each.service.pk for each, _ in high], since, occasion.through)
    items = []
    for each, today in high:
        service, measured = each.service, each.measured
        span, months = Period(each.record.span_start, measured.period.end), max(measured.cycles, measured.months, 1)
        usage, before = monthly(measured.span_usage, months), last_years_usage(history[service.pk], span, months)
        if before is not None and usage >= max(before * times, before + margin):
            used = f"{number(usage)} {service.schedule.unit} a month for {span}, against {number(before)} a year before"
            item = WorkItem(
                key=watch_key(service.pk, span.end),
                account_id=service.account_id,
                date=today,
                title=f"Possible leak at {service.premises.street}"[:200],
                detail=f"It used {used}. Tell the customer.",
                url=reverse("billing:leak-bills", args=[service.pk]),
            )
            items.append(item)
    raise_work(items)
