"""Cancelling a notice, and reviving one whose payment was dishonored."""

from collections.abc import Iterable, Mapping
from datetime import date

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.mail.letters import withdraw
from accounts.models.customers import Account
from billing.aging import Standing
from collections_app.cases import Case, still_owed, work_through
from collections_app.models.notices import Cause, Ending, Notice
from collections_app.notices.serving import BadNotice
from collections_app.shutoff.withdrawal import withdraw_barred_orders


@transaction.atomic
def cancel_notice(notice: Notice, why: str, today: date) -> None:
    """Any order that rests on it is withdrawn. A notice that has already ended is left as it is."""
    lock_accounts([notice.account_id])
    notice.refresh_from_db()
    if not why.strip():
        raise BadNotice("Say why the notice is cancelled.", field="why")
    if not notice.ending:
        end_notice(notice, Ending.CANCELLED, today, why)
        withdraw_barred_orders(today, [notice.account_id])


@transaction.atomic
def mark_undelivered(notice: Notice, today: date) -> None:
    lock_accounts([notice.account_id])
    notice.refresh_from_db()
    notice.undelivered_date = notice.undelivered_date or today
    notice.save()
    withdraw_barred_orders(today, [notice.account_id])


def end_notice(notice: Notice, ending: Ending, on: date, note: str = "") -> None:
    """A letter that has not gone out is stopped. A notice that was never sent cannot be revived."""
    on = max(on, notice.date)
    withdraw(notice.follow_ups.filter(date__gte=on).values_list("key", flat=True))
    if on == notice.date and notice.bill_id is None and withdraw([notice.key]) and ending == Ending.PAID:
        ending, note = Ending.CANCELLED, "Paid before it was sent."
    notice.ending, notice.ended_date, notice.ending_note = ending, on, note[:200]
    notice.save()


def follow_the_ledger(money: Mapping[int, Standing], on: date, *, taken_back: Iterable[int] = ()) -> None:
    """Cancel the accounts' notices that are paid. Where a payment was taken back, revive those that no longer are."""
    unpaid = Notice.objects.filter(cause=Cause.NONPAYMENT, account__in=money)
    for notice in unpaid.standing():
        if not still_owed(notice, money[notice.account_id]):
            end_notice(notice, Ending.PAID, on)
    for notice in unpaid.filter(ending=Ending.PAID, account__in=list(taken_back)):
        if still_owed(notice, money[notice.account_id]):
            notice.ending, notice.ended_date = "", None
            notice.save()


def end_needless_notices(day: date, today: date) -> int:
    """A daily step, for notices whose customers have moved out or gone on PrePay."""

    def end(cases: list[Case]) -> int:
        needless = [(notice, why) for case in cases for notice in case.notices if (why := _needless(notice, case))]
        for notice, why in needless:
            end_notice(notice, Ending.CANCELLED, today, why)
        return len(needless)

    with_notices = Account.objects.filter(pk__in=Notice.objects.standing().values("account"))
    return work_through(with_notices, today, end) if day == today else 0


def _needless(notice: Notice, case: Case) -> str:
    if not any(notice.service_id in (None, service.pk) for service in case.services):
        return "The service has ended."
    return "The account is on PrePay." if notice.for_nonpayment and case.prepaid else ""
