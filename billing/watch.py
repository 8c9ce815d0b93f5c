"""Work items for bills that went out, but that someone should follow up."""

from collections.abc import Iterator, Sequence
from datetime import date

from accounts.models.work import WorkItem
from accounts.work import raise_work
from billing.drafting.drafts import Occasion, ServiceDraft
from billing.models.bills import Basis
from billing.statements import Statement
from billing.terms import ESTIMATES_IN_A_ROW
from billing.usage import usage_history
from core.duties import Duty
from core.figures import long_date


def flag_repeated_estimates(statements: Sequence[Statement], occasion: Occasion) -> None:
    estimated = [
        each
        for statement in statements
        for each in statement.draft.services
        if each.measured.basis == Basis.ESTIMATED and each.record.open_span
    ]
    if estimated:
        raise_work(_too_many(estimated, occasion.policy.get(ESTIMATES_IN_A_ROW, occasion.through), occasion.through))


def _too_many(estimated: Sequence[ServiceDraft], limit: int, on: date) -> Iterator[WorkItem]:
    since = min(each.record.span_start for each in estimated)
    history = usage_history((each.service.pk for each in estimated), since, on)
    for each in estimated:
        last_read = each.record.span_start
        in_span = [used for used in history[each.service.pk] if used.span.start == last_read]
        if (times := sum(used.basis == Basis.ESTIMATED for used in in_span)) >= limit:
            yield WorkItem(
                key=f"estimates:{each.service.pk}:{last_read}",
                account_id=each.service.account_id,
                date=on,
                title=f"Meter {each.measured.segments[-1].meter} has been estimated {times} times in a row",
                detail=f"Its last actual read was on {long_date(last_read)}. Have it read.",
                duty=Duty.BILL,
            )
