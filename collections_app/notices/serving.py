"""Dating a notice, storing it and sending its letter."""

from collections.abc import Sequence
from datetime import date

from accounts.mail.letters import Letter, Recipient, preferred_channel, send_letters
from accounts.models.documents import Channel
from accounts.models.services import Service
from collections_app.cases import Case, still_owed
from collections_app.models.notices import Notice, NoticeKind
from collections_app.notices import wording
from collections_app.notices.expiry import last_day_to_act
from collections_app.terms import NOTICE_BY_EMAIL, Terms
from core.bulk import insert
from core.figures import long_date
from core.models.audit import AuditEntry
from core.refusals import Refusal


class BadNotice(Refusal):
    pass


def first_notice(case: Case, terms: Terms, **fields: object) -> Notice:
    """Unsaved, and dated today: a notice is never back-dated."""
    notice = Notice(account=case.account, date=case.today, **fields)
    if notice.for_nonpayment and case.special_terms:
        notice.agreed_days = case.special_terms.notice_days
    notice.deadline_date = terms.notice_deadline(case.today, notice.agreed_days)
    notice.disconnect_date = terms.first_day_after(notice.deadline_date)
    return notice


def serve(notices: Sequence[tuple[Notice, Case]], terms: Terms, today: date) -> int:
    """The caller holds the accounts' locks."""
    if notices:
        send_letters([_letter(notice, case, terms) for notice, case in notices], today)
        store([notice for notice, _ in notices])
    return len(notices)


def store(notices: Sequence[Notice]) -> None:
    insert(notices)
    AuditEntry.objects.bulk_create(
        AuditEntry(action=f"Served: {each}, for {long_date(each.disconnect_date)}", account_id=each.account_id)
        for each in notices
    )


def threatened(notice: Notice, case: Case) -> list[Service]:
    """The services that a notice could turn off."""
    return [service for service in case.services_on if notice.service_id in (None, service.pk)]


def full_demand(notice: Notice, case: Case, terms: Terms) -> str:
    """A new notice must not let the customer think that an earlier one has lapsed."""
    earlier = [
        wording.earlier_notice(each, still_owed(each, case.standing))
        for each in case.notices
        if notice.for_nonpayment
        and each.for_nonpayment
        and each.date < (notice.first or notice).date
        and case.delivered(each)
        and last_day_to_act(each, case, terms) >= case.today
    ]
    return " ".join([wording.demand(notice), *earlier[-1:]])


def _letter(notice: Notice, case: Case, terms: Terms) -> Letter:
    services = threatened(notice, case)
    to, channel = None, Channel.PAPER
    if notice.kind == NoticeKind.TENANT and notice.premises:
        services = [service for service in services if service.premises == notice.premises]
        to, template = Recipient.at("Occupant", notice.premises), "documents/tenant_notice.html"
        words: dict[str, object] = {
            "account": None,
            "rights": list(wording.weather_rights(services, terms.policy, notice.date)),
            "fee": wording.reconnection_terms(services, terms.policy, notice.date),
            "assistance": terms.policy.get(wording.WHERE_TO_GET_HELP, notice.date),
        }
    else:
        template = "documents/disconnection_notice.html"
        words = {"demand": full_demand(notice, case, terms), "rights": wording.rights(notice, services, terms)}
        if notice.on_door:
            to = Recipient.at(case.account.customer.name, services[0].premises)
        elif terms.policy.enabled(NOTICE_BY_EMAIL, notice.date):
            channel = preferred_channel(case.account)
    return Letter(
        case.account,
        template,
        {"notice": notice, "services": services, **words},
        kind="notice",
        title=notice.get_kind_display(),
        key=notice.key,
        channel=Channel.DOOR if notice.on_door else channel,
        to=to,
    )
