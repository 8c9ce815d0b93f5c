"""The reminder on a bill's first day past due: an email, and a line on the list for the phone dialer."""

from datetime import date

from accounts.mail.letters import Letter, send_letters
from accounts.models.customers import Account
from billing.models.ledger import LedgerEntry
from collections_app.arrears import accounts_behind
from collections_app.cases import Case, work_through
from collections_app.models.notices import Reminder
from core.bulk import insert
from core.periods import DAY
from rates.policy import Policy, Setting, flag

REMINDERS = Setting("reminders", "A reminder goes out on the first day past due", flag)


def send_reminders(day: date, today: date) -> int:
    """A daily step. A reminder for a day that is being caught up goes out today, if the bill is still unpaid."""
    missed = day - DAY
    fell_due = LedgerEntry.objects.filter(due_date=missed).values("account")
    if not Policy().enabled(REMINDERS, day) or not fell_due.exists():
        return 0

    def remind(cases: list[Case]) -> int:
        done = Reminder.objects.filter(account__in=[case.account for case in cases], due_date=missed)
        reminded = set(done.values_list("account_id", flat=True))
        reminders = [
            Reminder(account=case.account, date=today, due_date=missed, amount=case.collectible)
            for case in cases
            if case.account.pk not in reminded and _needs_reminding(case, missed)
        ]
        insert(reminders)
        send_letters([_email(each.account, each) for each in reminders if each.account.customer.email], today)
        return len(reminders)

    return work_through(accounts_behind(today).filter(pk__in=fell_due), today, remind)


def _needs_reminding(case: Case, missed: date) -> bool:
    unpaid = any(debt.due_date == missed for debt in case.standing.past_due_debts)
    return unpaid and bool(case.collectible) and not (case.prepaid or case.arrangement or case.pledge)


def _email(account: Account, reminder: Reminder) -> Letter:
    key = f"reminder:{account.pk}:{reminder.due_date}"
    title = "Your bill is past due"
    return Letter(account, "documents/reminder.txt", {"reminder": reminder}, kind="reminder", title=title, key=key)
