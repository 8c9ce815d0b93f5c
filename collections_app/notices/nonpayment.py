"""The first notice for nonpayment: on the next bill, or by letter once a bill is past due."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from accounts.models.customers import Account
from billing.chart import GL
from billing.delivery import bill_key
from billing.drafting.drafts import Occasion
from billing.models.bills import BillKind
from billing.models.ledger import EntryKind
from billing.statements import Statement
from collections_app.arrears import accounts_behind, ledger_mark
from collections_app.cases import Case, load_cases, locked_case, work_through
from collections_app.models.notices import Notice, NoticeKind
from collections_app.notices import wording
from collections_app.notices.serving import BadNotice, first_notice, full_demand, serve, store, threatened
from collections_app.terms import NOTICE_MINIMUM, NOTICE_ON_BILL, Terms
from core.money import ZERO, Money, dollars, total


def why_no_notice(case: Case, amount: Money, terms: Terms) -> str:
    """Nothing, if a notice may be issued for this amount."""
    if case.prepaid:
        return "PrePay accounts get no notice."
    if not case.services_on:
        return "The account has no service to turn off."
    if case.arrangement:
        return "A payment arrangement is being kept."
    if amount <= ZERO:
        return "Nothing is past due and undisputed."
    if amount < (least := terms.policy.get(NOTICE_MINIMUM, case.today)):
        return f"A notice is for {dollars(least)} or more, and {dollars(amount)} is past due and undisputed."
    return case.pledge


def send_notices(day: date, today: date) -> int:
    """A daily step. Days that are being caught up send nothing, since their notices would be back-dated."""
    if day < today:
        return 0
    terms = Terms()
    if not terms.calendar.is_open(today) or terms.policy.enabled(NOTICE_ON_BILL, today):
        return 0

    def send(cases: list[Case]) -> int:
        due = [case for case in cases if _newly_past_due(case) and not why_no_notice(case, case.service_arrears, terms)]
        keyed = {f"notice:{case.account.pk}:{today}": case for case in due}
        known = set(Notice.objects.filter(key__in=keyed).values_list("key", flat=True))
        return serve(
            [(_notice(case, terms, key), case) for key, case in keyed.items() if key not in known], terms, today
        )

    return work_through(accounts_behind(today), today, send)


@transaction.atomic
def send_notice_now(account: Account, today: date, *, key: str, on_door: bool = False) -> Notice:
    """By letter, at the request of staff: after one came back, say, or an arrangement was broken."""
    case, terms = locked_case(account.pk, today), Terms()
    if earlier := Notice.objects.filter(key=key).first():
        return earlier
    if why := why_no_notice(case, case.service_arrears, terms):
        raise BadNotice(why)
    notice = _notice(case, terms, key)
    notice.on_door = on_door
    serve([(notice, case)], terms, today)
    return notice


def print_on_bills(statements: Sequence[Statement], occasion: Occasion) -> None:
    if occasion.kind != BillKind.REGULAR:
        return
    behind = {each.bill.account_id: each for each in statements if each.standing.past_due}
    if not behind or not occasion.policy.enabled(NOTICE_ON_BILL, on := statements[0].bill.date):
        return
    terms, notices = Terms(occasion.policy), []
    for case in load_cases(behind.keys(), on):
        statement = behind[case.account.pk]
        bill, amount = statement.bill, case.service_arrears - _credit_on(statement)
        if not why_no_notice(case, amount, terms):
            notice = first_notice(case, terms, key=bill.key, amount=amount, ledger_mark=bill.ledger_mark)
            rights = wording.rights(notice, threatened(notice, case), terms)
            statement.say(NoticeKind.DISCONNECT.label, full_demand(notice, case, terms), urgent=True)
            for passage in rights:
                statement.say(*passage)
            notices.append(notice)
    store(notices)


def tie_to_bills(statements: Sequence[Statement], occasion: Occasion) -> None:
    """Once the bills that carry them are saved."""
    bills = {each.bill.key: each.bill for each in statements if each.standing.past_due}
    notices = list(Notice.objects.filter(key__in=bills))
    for notice in notices:
        notice.bill = bills[notice.key]
        notice.key = bill_key(notice.bill.pk)
    Notice.objects.bulk_update(notices, ["bill", "key"])


def _credit_on(statement: Statement) -> Money:
    """A bill that comes to less than nothing pays the oldest debt."""
    entries = [each for each in statement.entries if each.kind != EntryKind.DONATION]
    charged = total(each.amount for each in entries if each.debit_id == GL.RECEIVABLE)
    return max(total(each.amount for each in entries if each.credit_id == GL.RECEIVABLE) - charged, ZERO)


def _newly_past_due(case: Case) -> bool:
    """Whether some of what is past due was not so when the last standing notice was issued."""
    last = max((notice.date for notice in case.notices if notice.for_nonpayment), default=date.min)
    return any(not debt.is_past_due(last) for debt in case.standing.past_due_debts)


def _notice(case: Case, terms: Terms, key: str) -> Notice:
    return first_notice(case, terms, key=key, amount=case.service_arrears, ledger_mark=ledger_mark(case.standing))
