"""Most accounts have no order, dispute, deposit or note. One query finds out, and saves a query for each."""

from collections.abc import Callable, Collection
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from django.db import connection
from django.db.models import ManyToOneRel

from accounts.models.customers import Account

P = ParamSpec("P")
T = TypeVar("T")


def in_use(account_ids: Collection[int], relations: Collection[str]) -> set[str]:
    """Those of the related names under which any of the accounts has a row."""
    # Plain SQL, because the ORM would take longer to build this than the database does to answer it.
    ids = ", ".join(str(int(each)) for each in account_ids)
    tests = (f"EXISTS (SELECT 1 FROM {_tables()[name]} IN ({ids}))" for name in relations)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(tests)}")
        return {name for name, found in zip(relations, cursor.fetchone(), strict=True) if found}


def has_any(account: Account, *relations: str) -> bool:
    """The answer is remembered on the account, so it suits only pages that read."""
    if "_relations" not in vars(account):
        used = in_use([account.pk], _tables())
        vars(account)["_relations"] = {name: name in used for name in _tables()}
    return any(vars(account)["_relations"][name] for name in relations)


def if_any(*relations: str) -> Callable[[Callable[P, T]], Callable[P, T | None]]:
    """Skip a source of flags, panels or events, whose last argument is the account, if it has nothing to find."""

    def guard(source: Callable[P, T]) -> Callable[P, T | None]:
        @wraps(source)
        def guarded(*arguments: P.args, **options: P.kwargs) -> T | None:
            account = arguments[-1]
            assert isinstance(account, Account)
            return source(*arguments, **options) if has_any(account, *relations) else None

        return guarded

    return guard


@cache
def _tables() -> dict[str, str]:
    return {
        str(each.get_accessor_name()): f"{each.field.model._meta.db_table} WHERE {each.field.column}"
        for each in Account._meta.related_objects
        if isinstance(each, ManyToOneRel) and not each.hidden
    }
