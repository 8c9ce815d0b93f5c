"""Every change to an account's money or service holds its lock, inside a transaction.

SQLite ignores row locks, but there each transaction takes the whole database.
"""

from collections.abc import Iterable

from accounts.models.customers import Account


def lock_accounts(account_ids: Iterable[int]) -> None:
    # In one order, so that two lockers cannot wait on each other.
    rows = Account.objects.filter(pk__in=set(account_ids)).order_by("pk").select_for_update(no_key=True)
    list(rows.values_list("pk"))


def lock(account: Account) -> None:
    lock_accounts([account.pk])
