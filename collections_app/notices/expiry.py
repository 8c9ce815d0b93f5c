"""How long a notice can be acted on."""

from datetime import date

from collections_app.cases import Case
from collections_app.models.arrangements import Arrangement
from collections_app.models.notices import Notice
from collections_app.models.protections import Dispute
from collections_app.terms import DECISION_DAYS, NOTICE_LIFE, NOTICE_OUTLIVES_ARRANGEMENT, Terms
from core.periods import DAY


def last_day_to_act(notice: Notice, case: Case, terms: Terms) -> date:
    """`date.max` if it does not expire."""
    last = terms.business_days_after(notice.disconnect_date, NOTICE_LIFE) or date.max
    for arrangement in _arrangements_under(notice, case):
        if arrangement.date <= last:
            last = _after_arrangement(arrangement, notice, terms)
    for dispute in case.disputes:
        lost_hearing = dispute.requested_date and dispute.outcome == Dispute.Outcome.DENIED
        if lost_hearing and dispute.decided_date and notice.date <= dispute.decided_date:
            window = terms.business_days_after(max(dispute.decided_date, notice.deadline_date), DECISION_DAYS)
            last = min(last, window or date.max)
    return last


def outlived_arrangement(notice: Notice, case: Case, terms: Terms) -> bool:
    """Whether an arrangement was made on this notice and broken, at a utility that then owes no further notice."""
    broken = any(each.status == Arrangement.Status.BROKEN for each in _arrangements_under(notice, case))
    return broken and terms.policy.enabled(NOTICE_OUTLIVES_ARRANGEMENT, notice.date)


def _arrangements_under(notice: Notice, case: Case) -> list[Arrangement]:
    """Those that stood at some time after it was served."""
    if not notice.for_nonpayment:
        return []
    return [
        each for each in case.arrangements if each.date >= notice.date or (each.ended_date or date.max) > notice.date
    ]


def _after_arrangement(arrangement: Arrangement, notice: Notice, terms: Terms) -> date:
    if arrangement.ended_date is None or arrangement.status == Arrangement.Status.REPLACED:
        return date.max
    if not terms.policy.enabled(NOTICE_OUTLIVES_ARRANGEMENT, notice.date):
        return arrangement.ended_date - DAY
    return terms.business_days_after(max(arrangement.ended_date, notice.disconnect_date), NOTICE_LIFE) or date.max
