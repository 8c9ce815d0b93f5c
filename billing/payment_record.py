"""How an account has paid: its standing on earlier days, and the due dates that it missed."""

from datetime import date

from billing.aging import Standing, age
from billing.models.ledger import EntryKind
from core.periods import DAY


def at_close_of(day: date, standing: Standing) -> Standing:
    """The account as the next day began, without the payments that have since been returned or moved."""
    undone = {each.reverses_id for each in standing.postings if each.kind == EntryKind.PAYMENT and each.reverses_id}
    kept = [each for each in standing.postings if each.date <= day and not {each.id, each.reverses_id} & undone]
    return age(kept, standing.bills, day + DAY)


def missed_due_dates(standing: Standing, since: date) -> list[date]:
    """The due dates, from `since` on, at whose end something was left past due."""
    charges = (each for each in standing.postings if each.kind != EntryKind.REFUND)
    due_dates = {each.due_date for each in charges if each.due_date and since <= each.due_date < standing.on}
    return [day for day in sorted(due_dates) if at_close_of(day, standing).past_due]
