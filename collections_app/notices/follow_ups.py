"""What follows a first notice: the second, the tenant's and the door hanger."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction

from accounts.models.customers import Account
from accounts.models.services import Premises
from accounts.tenant_notice import TENANT_NOTICE_DAYS
from collections_app.cases import Case, locked_case, still_owed, work_through
from collections_app.models.notices import Notice, NoticeKind
from collections_app.notices.expiry import last_day_to_act, outlived_arrangement
from collections_app.notices.serving import BadNotice, serve, threatened
from collections_app.terms import Terms
from core.figures import long_date


def send_follow_ups(day: date, today: date) -> int:
    """A daily step. One that is sent late puts the disconnection off by as much as it must."""
    if day < today or not (terms := Terms()).calendar.is_open(today):
        return 0

    def send(cases: list[Case]) -> int:
        due = [
            (notice, case)
            for case in cases
            for first in case.notices
            if not _why_not(first, case)
            for notice in _due(first, case, terms)
            if notice.disconnect_date <= last_day_to_act(first, case, terms)
        ]
        return serve(due, terms, today)

    return work_through(Account.objects.filter(pk__in=Notice.objects.standing().values("account")), today, send)


@transaction.atomic
def hang_on_door(first: Notice, today: date, *, key: str, tenant_at: Premises | None = None) -> Notice:
    """A second notice, or a tenant's, that staff will hang on the door today."""
    case, terms = locked_case(first.account_id, today), Terms()
    if earlier := Notice.objects.filter(key=key).first():
        return earlier
    if why := _why_not(first, case):
        raise BadNotice(why)
    notice = _tenants(first, case, terms, tenant_at) if tenant_at else _second(first, case, terms, on_door=True)
    notice.key, notice.on_door = key, True
    if notice.disconnect_date > (last_day := last_day_to_act(first, case, terms)):
        raise BadNotice(f"The first notice is good only through {long_date(last_day)}. Serve a new one.")
    serve([(notice, case)], terms, today)
    return notice


def _why_not(first: Notice, case: Case) -> str:
    if first not in case.notices:
        return "The first notice has ended."
    if not case.delivered(first):
        return "The first notice was not delivered. Serve a new one."
    if not threatened(first, case):
        return "There is no service to turn off."
    if case.open_disputes:
        return "A dispute is open."
    if first.for_nonpayment and case.arrangement:
        return "A payment arrangement is being kept."
    return case.pledge if first.for_nonpayment else ""


def _due(first: Notice, case: Case, terms: Terms) -> Iterator[Notice]:
    if (
        terms.needs_second_notice(first.date)
        and not case.follow_ups(first, NoticeKind.SECOND)
        and not outlived_arrangement(first, case, terms)
        and case.today >= terms.second_notice_date(first.disconnect_date)
    ):
        yield _second(first, case, terms, on_door=False)
    if not terms.policy.optional(TENANT_NOTICE_DAYS, case.today):
        return
    # On the last business day that leaves the full time, so that a tenant is not alarmed while the owner may yet pay.
    if terms.tenant_deadline(terms.calendar.add(case.today, 1)) >= first.disconnect_date:
        told = {notice.premises_id for notice in case.follow_ups(first, NoticeKind.TENANT)}
        for premises in dict.fromkeys(service.premises for service in threatened(first, case)):
            if premises.has_tenant and premises.pk not in told:
                yield _tenants(first, case, terms, premises)


def _second(first: Notice, case: Case, terms: Terms, *, on_door: bool) -> Notice:
    deadline = terms.second_deadline(case.today, on_door=on_door)
    return _following(first, case, terms, deadline, kind=NoticeKind.SECOND, key=f"second-notice:{first.pk}")


def _tenants(first: Notice, case: Case, terms: Terms, premises: Premises) -> Notice:
    deadline, key = terms.tenant_deadline(case.today), f"tenant-notice:{first.pk}:{premises.pk}"
    return _following(first, case, terms, deadline, kind=NoticeKind.TENANT, key=key, premises=premises)


def _following(first: Notice, case: Case, terms: Terms, deadline: date, **fields: object) -> Notice:
    deadline = max(deadline, first.deadline_date)
    return Notice(
        account=case.account,
        first=first,
        cause=first.cause,
        service_id=first.service_id,
        reason=first.reason,
        remedy=first.remedy,
        date=case.today,
        amount=still_owed(first, case.standing),
        deadline_date=deadline,
        disconnect_date=max(first.disconnect_date, terms.first_day_after(deadline)),
        **fields,
    )
