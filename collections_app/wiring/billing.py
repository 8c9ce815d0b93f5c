from collections.abc import Sequence

from billing.approvals import APPROVABLES
from billing.drafting.drafts import Occasion
from billing.ledger import AFTER_POSTING
from billing.statements import AFTER_STATEMENT, ON_STATEMENT, Statement
from collections_app.afterwards import write_offs
from collections_app.missing_figures import skipped_if_unset
from collections_app.notices import nonpayment
from collections_app.postings import follow_postings


def print_notices(statements: Sequence[Statement], occasion: Occasion) -> None:
    with skipped_if_unset("Notices on bills", statements[0].bill.date):
        nonpayment.print_on_bills(statements, occasion)


# Last, once budget billing has deferred its part of the bill.
ON_STATEMENT.add(print_notices, order=90)
AFTER_STATEMENT.add(nonpayment.tie_to_bills, order=10)
AFTER_POSTING.add(follow_postings)
APPROVABLES.add(write_offs.APPROVABLE)
