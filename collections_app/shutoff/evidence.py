"""The record of each disconnection, frozen when it is completed, for a hearing."""

from contextlib import ExitStack
from datetime import date
from io import BytesIO

import pikepdf
from django.db.models import Q

from accounts.mail.files import document_pdf
from accounts.mail.letters import send_letter
from accounts.models.documents import Channel, Document
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.services import Disconnection
from accounts.orders import Completion
from billing.delivery import bill_pdf
from collections_app.cases import Case, load_case, still_owed
from collections_app.models.notices import Ending, Notice
from collections_app.models.shutoffs import Shutoff
from collections_app.notices.ending import end_notice
from collections_app.notices.serving import threatened
from collections_app.shutoff.check import FOR_NONPAYMENT_ONLY, Check, Reason
from collections_app.shutoff.withdrawal import CHECKED_CAUSES
from core.actor import current_actor


def keep_evidence(order: ServiceOrder, done: Completion, today: date) -> None:
    """Called as a disconnection is completed, just after it has passed the check."""
    chosen = order.cause in (*CHECKED_CAUSES, Disconnection.Cause.HAZARD)
    if order.kind != OrderKind.DISCONNECT or not chosen or order.service is None:
        return
    case, check = load_case(order.account_id, today), Check.on(done.date)
    # As it was a moment ago.
    now_off = case.off.pop(order.service.pk, None)
    unpaid = order.cause == Disconnection.Cause.NONPAYMENT
    notice = check.service(case, order.service, nonpayment=unpaid).notice if order.cause in CHECKED_CAUSES else None
    evidence = send_letter(
        case.account,
        "documents/shutoff_evidence.html",
        {"order": order, "case": case, "recorded_by": current_actor(), **_findings(order, notice, case, check)},
        kind="evidence",
        title="Record of a disconnection",
        on=today,
        key=f"evidence:{order.pk}",
        channel=Channel.KEPT,
    )
    facts = {"date": done.date, "notice": notice, "past_due": case.standing.past_due}
    Shutoff.objects.create(order=order, account=case.account, evidence=evidence, **facts)
    if now_off:
        case.off[order.service.pk] = now_off
    for each in case.notices:
        if notice and each.for_nonpayment == unpaid and not threatened(each, case):
            end_notice(each, Ending.DISCONNECTED, done.date)


def evidence_pdf(shutoff: Shutoff) -> bytes:
    """The record, followed by each notice as it was sent."""
    parts = [document_pdf(shutoff.evidence)]
    for notice, document in with_documents(shutoff.notice) if shutoff.notice else ():
        if notice.date <= shutoff.date:
            parts += [bill_pdf(notice.bill)] if notice.bill else [document_pdf(document)] if document else []
    merged = BytesIO()
    with ExitStack() as stack:
        whole, *rest = (stack.enter_context(pikepdf.open(BytesIO(part))) for part in parts)
        for part in rest:
            whole.pages.extend(part.pages)
        whole.save(merged)
    return merged.getvalue()


def with_documents(first: Notice) -> list[tuple[Notice, Document | None]]:
    """A notice and those that followed it. A bill has no document until its PDF is made."""
    notices = list(Notice.objects.filter(Q(pk=first.pk) | Q(first=first)).select_related("bill", "premises"))
    documents = Document.objects.in_bulk([notice.key for notice in notices], field_name="key")
    return [(notice, documents.get(notice.key)) for notice in notices]


def _findings(order: ServiceOrder, notice: Notice | None, case: Case, check: Check) -> dict[str, object]:
    if order.cause not in CHECKED_CAUSES:
        return {}
    skipped = set() if order.cause == Disconnection.Cause.NONPAYMENT else set(FOR_NONPAYMENT_ONLY)
    if not order.remote or order.closed_date != case.today:
        skipped.add(Reason.HOUR)
    if notice is None:
        skipped |= {Reason.NOTICE_PERIOD, Reason.SECOND_NOTICE, Reason.TENANT_NOTICE, Reason.NOTICE_EXPIRED}
    since = notice.ledger_mark if notice and notice.for_nonpayment else None
    return {
        "notice": notice,
        "served": with_documents(notice) if notice else [],
        "unpaid": still_owed(notice, case.standing) if notice else None,
        "entries": [each for each in case.standing.postings if since is not None and each.id > since and each.change],
        "checks": [reason.label for reason in Reason if reason not in skipped],
        "heat_check": check.heat.check if Reason.HEAT not in skipped else None,
    }
