"""Whether arrangements are being kept. They break, complete and are cured by what the ledger shows."""

from dataclasses import replace
from datetime import date

from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.customers import Account
from billing.aging import Standing
from billing.balances import standing, standings
from collections_app.cases import Case, work_through
from collections_app.models.arrangements import Arrangement
from collections_app.protections import winter_terms
from collections_app.protections.arrangements import add_installments, end, send_agreement
from collections_app.protections.installments import behind, months_through, paid_off, schedule
from collections_app.terms import NOTICE_OUTLIVES_ARRANGEMENT
from core.money import dollars
from core.periods import DAY
from rates.policy import Policy

Status = Arrangement.Status


def review_arrangements(day: date, today: date) -> int:
    """A daily step. It judges only by today, so a customer who has caught up since a missed day keeps the plan."""
    arranged = Account.objects.filter(arrangements__status=Status.STANDING)
    return work_through(arranged, today, lambda cases: sum(map(_review, cases))) if day == today else 0


def follow_payment(case: Case) -> None:
    """After a payment or credit: a plan may be paid off, or a default cured."""
    latest = case.arrangements[-1] if case.arrangements else None
    if latest and latest.status == Status.BROKEN and _is_cured(latest, case):
        latest.status, latest.ended_date, latest.outcome = Status.STANDING, None, ""
        latest.save()
    if latest and latest.stands and _is_over(latest, case.standing):
        end(latest, Status.COMPLETED, case.today)


def follow_dishonor(case: Case, paid_date: date) -> None:
    """A plan that was paid off with a payment since taken back stands again, for the daily job to judge."""
    latest = case.arrangements[-1] if case.arrangements else None
    finished_with_it = latest and latest.status == Status.COMPLETED and (latest.ended_date or date.min) >= paid_date
    if latest and finished_with_it and not _is_over(latest, case.standing):
        latest.status, latest.ended_date = Status.STANDING, None
        latest.save()


def _review(case: Case) -> bool:
    arrangement = case.arrangement
    if arrangement is None:
        return False
    if _is_over(arrangement, case.standing):
        end(arrangement, Status.COMPLETED, case.today)
    elif short := behind(arrangement, case.standing, case.disputed):
        if case.pledge:
            return False
        _break(arrangement, case, f"{dollars(short)} was not paid when due.")
    elif not case.services and (current := _current_account_behind(arrangement, case.today)):
        _break(arrangement, case, f"Account {current.number} has gone past due.")
    elif arrangement.limit_date and arrangement.limit_date < case.today and not arrangement.respread_date:
        _respread(arrangement, case)
    else:
        return False
    return True


def _is_over(arrangement: Arrangement, money: Standing) -> bool:
    """A winter plan runs all season, since it also holds back part of the bills to come."""
    return money.on > (arrangement.limit_date or date.min) and paid_off(arrangement, money)


def _is_cured(arrangement: Arrangement, case: Case) -> bool:
    """A winter default is cured by catching up. Any other is undone only by a payment that was in fact on time."""
    broken = arrangement.ended_date
    if arrangement.limit_date and case.today <= arrangement.limit_date:
        return not behind(arrangement, case.standing, case.disputed)
    if broken is None or case.prepaid or (not case.services and _current_account_behind(arrangement, broken)):
        return False
    then = standing(case.account, broken - DAY)
    return not behind(arrangement, replace(then, on=broken), case.disputed)


def _current_account_behind(arrangement: Arrangement, on: date) -> Account | None:
    """One of the customer's open accounts that has missed a due date since the former account was arranged."""
    held = Account.objects.held_by([arrangement.account.customer_id]).filter(closed_date=None)
    others = {account.pk: account for account in held.exclude(pk=arrangement.account_id)}
    for pk, money in standings(others, on).items():
        if any(not debt.is_past_due(arrangement.date) for debt in money.past_due_debts):
            return others[pk]
    return None


def _break(arrangement: Arrangement, case: Case, why: str) -> None:
    end(arrangement, Status.BROKEN, case.today, why)
    context = {
        "arrangement": arrangement,
        "owed": case.collectible if case.services else case.standing.owed,
        "cure": behind(arrangement, case.standing) if case.today <= (arrangement.limit_date or date.min) else None,
        "connected": bool(case.services_on),
        "no_new_notice": bool(case.notices) and Policy().enabled(NOTICE_OUTLIVES_ARRANGEMENT, case.today),
    }
    send_letter(
        case.account,
        "documents/arrangement_broken.html",
        context,
        kind="letter",
        title=f"Your {arrangement.get_kind_display().lower()} was not kept",
        on=case.today,
        key=f"arrangement-broken:{arrangement.pk}:{case.today}",
        channel=preferred_channel(case.account),
    )


def _respread(arrangement: Arrangement, case: Case) -> None:
    """When winter ends, all that its limit held back is shared among the months that are left."""
    first, today = arrangement.first_date, case.today
    clear_by = Policy().get(winter_terms.CLEAR_BY, today).on_or_after(arrangement.limit_date or today)
    passed = months_through(first, today)
    arrangement.installments.filter(due_date__gte=today).delete()
    months = range(passed, max(months_through(first, clear_by), passed + 1))
    add_installments(arrangement, schedule(case.collectible, first, months))
    arrangement.respread_date = today
    arrangement.save()
    send_agreement(arrangement, today)
