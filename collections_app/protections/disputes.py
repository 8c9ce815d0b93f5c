"""A dispute, from the complaint through the conference and the hearing to the written decision."""

from collections.abc import Mapping
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.locking import lock_accounts
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.adjustments import adjust
from billing.approvals import refuse_own_account
from collections_app.cases import load_case, locked_case
from collections_app.late_fees import DISPUTE_GRACE
from collections_app.models.notices import Ending
from collections_app.models.protections import Dispute
from collections_app.notices.ending import end_notice
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from collections_app.terms import DECISION_DAYS, Terms
from core.duties import Duty, insist_on
from core.figures import long_date
from core.money import ZERO, Money, dollars
from core.refusals import Refusal


class BadDispute(Refusal):
    pass


@transaction.atomic
def open_dispute(dispute: Dispute, today: date) -> Dispute:
    """Store an unsaved dispute. It is taken whenever it comes: only the request for a hearing has a deadline."""
    case = locked_case(dispute.account_id, today)
    if earlier := Dispute.objects.filter(key=dispute.key).first():
        return earlier
    if any(each and each.account_id != dispute.account_id for each in (dispute.bill, dispute.notice)):
        raise BadDispute("That bill or notice is another account's.")
    most = max(case.standing.owed, dispute.bill.new_charges if dispute.bill else ZERO)
    if not ZERO <= dispute.amount <= most:
        raise BadDispute(f"No more than {dollars(most)} can be in dispute.", field="amount")
    arose = max((each.date for each in (dispute.bill, dispute.notice) if each), default=today)
    dispute.date, dispute.request_by_date = today, Terms().hearing_deadline(arose)
    dispute.save()
    raise_work([_work(dispute, "dispute", today, f"Hear and decide the dispute of {case.account}", Duty.APPROVE)])
    withdraw_barred_orders(today, [dispute.account_id])
    return dispute


@transaction.atomic
def record_conference(dispute: Dispute, held: date, note: str, today: date) -> None:
    _lock_undecided(dispute)
    if not dispute.date <= held <= today:
        raise BadDispute(f"Enter a day from {long_date(dispute.date)} to today.", field="held")
    dispute.conference_date, dispute.conference_note = held, note
    dispute.save()


@transaction.atomic
def request_hearing(dispute: Dispute, received: date, hearing: date | None, today: date) -> None:
    """Also sets or moves the day of the hearing, of which the customer is told by letter."""
    _lock_undecided(dispute)
    if received > today:
        raise BadDispute(f"{long_date(received)} is in the future.", field="received")
    if dispute.request_by_date and received > dispute.request_by_date:
        last_day = long_date(dispute.request_by_date)
        raise BadDispute(f"It had to arrive by {last_day}. An informal conference can still be held.", field="received")
    if hearing and hearing < received:
        raise BadDispute("The hearing cannot be before it was asked for.", field="hearing")
    dispute.requested_date, dispute.hearing_date = received, hearing
    dispute.save()
    if hearing and hearing >= today:
        _write(dispute, "hearing", "Your hearing", today, f"hearing:{dispute.pk}:{hearing}", {})


@transaction.atomic
def decide_dispute(
    dispute: Dispute, outcome: str, decision: str, today: date, *, by: User, credit: Money = ZERO
) -> None:
    """A decision for the customer cancels the notices that it touches, since they asked for too much."""
    insist_on(by, Duty.APPROVE)
    refuse_own_account(by, dispute.account)
    _lock_undecided(dispute)
    _check_decision(dispute, outcome, decision, credit, today)
    dispute.outcome, dispute.decision = outcome, decision
    dispute.decided_date, dispute.decided_by = today, by.get_full_name() or by.get_username()
    if credit:
        words = {"description": f"Credit for the dispute of {long_date(dispute.date)}", "reason": decision}
        dispute.credit = adjust(dispute.account, -credit, today, by=by, key=f"dispute:{dispute.pk}", **words)
    dispute.save()
    finish_work([f"dispute:{dispute.pk}"], dispute.get_outcome_display())
    case, terms = load_case(dispute.account_id, today), Terms()
    notices = [each for each in case.notices if each == dispute.notice or (each.for_nonpayment and dispute.amount)]
    if outcome == Dispute.Outcome.UPHELD:
        for notice in notices:
            end_notice(notice, Ending.CANCELLED, today, "A dispute was decided for the customer.")
        notices = []
    disconnect_by = None
    if notices and dispute.requested_date and outcome == Dispute.Outcome.DENIED:
        disconnect_by = terms.business_days_after(max(today, notices[0].deadline_date), DECISION_DAYS)
    if disconnect_by:
        title = f"The hearing went against {case.account}: disconnect by {long_date(disconnect_by)} unless they comply"
        raise_work([_work(dispute, "after-hearing", today, title, Duty.COLLECT)])
    context = {
        "credit": credit,
        "notice": notices[0] if notices else None,
        "disconnect_by": disconnect_by,
        "grace": terms.policy.optional(DISPUTE_GRACE, today) if dispute.amount > credit else None,
    }
    _write(dispute, "decision", "Decision on your dispute", today, decision_key(dispute), context)


def decision_key(dispute: Dispute) -> str:
    return f"decision:{dispute.pk}"


def _check_decision(dispute: Dispute, outcome: str, decision: str, credit: Money, today: date) -> None:
    if not decision.strip():
        raise BadDispute("Give the reasons for the decision.", field="decision")
    if credit and outcome != Dispute.Outcome.UPHELD:
        raise BadDispute("Only a decision for the customer gives a credit.", field="credit")
    if not ZERO <= credit <= dispute.amount:
        raise BadDispute(f"Only {dollars(dispute.amount)} is in dispute.", field="credit")
    unheard = dispute.requested_date and (dispute.hearing_date is None or dispute.hearing_date > today)
    if unheard and outcome == Dispute.Outcome.DENIED:
        raise BadDispute("A hearing was asked for, so it cannot go against the customer until that has been held.")


def _lock_undecided(dispute: Dispute) -> None:
    lock_accounts([dispute.account_id])
    dispute.refresh_from_db()
    if dispute.decided_date:
        raise BadDispute(f"This dispute was decided on {long_date(dispute.decided_date)}.")


def _work(dispute: Dispute, step: str, today: date, title: str, duty: Duty) -> WorkItem:
    key, url = f"{step}:{dispute.pk}", dispute.get_absolute_url()
    return WorkItem(key=key, account_id=dispute.account_id, date=today, title=title[:200], duty=duty, url=url)


def _write(dispute: Dispute, name: str, title: str, today: date, key: str, context: Mapping[str, object]) -> None:
    account = dispute.account
    template, context = f"documents/dispute_{name}.html", {"dispute": dispute, **context}
    send_letter(
        account, template, context, kind="letter", title=title, on=today, key=key, channel=preferred_channel(account)
    )
