"""Money that has been promised for an account holds its collections."""

from collections.abc import Callable, Iterable
from datetime import date

from accounts.models.customers import Account
from assistance.models.grants import AgencyPledge, Grant
from core.figures import long_date
from core.hooks import Hook
from core.money import dollars

# Called when a hold begins, with the account locked.
AFTER_HOLD: Hook[Callable[[Account, date], None]] = Hook()


def promised_help(account_ids: Iterable[int], on: date) -> dict[int, str]:
    """For each account that is held on a day, a sentence that says why. Two queries."""
    wanted = {"account__in": list(account_ids), "date__lte": on}
    pledges = AgencyPledge.objects.filter(**wanted, expected_date__gte=on, payment=None, withdrawn=False)
    grants = Grant.objects.filter(**wanted, copay_date__gte=on, status=Grant.Status.APPROVED)
    return {
        **{each.account_id: f"A pledge of {each} is expected by {long_date(each.expected_date)}." for each in pledges},
        **{
            each.account_id: f"A grant waits for its co-pay of {dollars(each.copay)}, due {long_date(each.copay_date)}."
            for each in grants
        },
    }
