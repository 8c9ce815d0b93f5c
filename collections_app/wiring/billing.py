from collections.abc import Iterator, Sequence
from datetime import date

from accounts.models.customers import Account
from billing.approvals import APPROVABLES
from billing.drafting.drafts import Occasion
from billing.ledger import AFTER_POSTING
from billing.prepay.enrollment import PREPAY_BARS
from billing.statements import AFTER_STATEMENT, ON_STATEMENT, Statement
from collections_app.afterwards import write_offs
from collections_app.missing_figures import skipped_if_unset
from collections_app.models.arrangements import Arrangement
from collections_app.notices import nonpayment
from collections_app.postings import follow_postings


def print_notices(statements: Sequence[Statement], occasion: Occasion) -> None:
    with skipped_if_unset("Notices on bills", statements[0].bill.date):
        nonpayment.print_on_bills(statements, occasion)


def is_arranged(account: Account, today: date) -> bool:
    return account.arrangements.filter(status=Arrangement.Status.STANDING).exists()


def bars_to_prepay(account: Account, today: date) -> Iterator[str]:
    if is_arranged(account, today):
        yield "It has a payment arrangement."
    if account.notices.standing().exists():
        yield "A disconnection notice stands."


# Last, once budget billing has deferred its part of the bill.
ON_STATEMENT.add(print_notices, order=90)
AFTER_STATEMENT.add(nonpayment.tie_to_bills, order=10)
AFTER_POSTING.add(follow_postings)
APPROVABLES.add(write_offs.APPROVABLE)
PREPAY_BARS.add(bars_to_prepay)
