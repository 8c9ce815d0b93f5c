"""Most accounts have no order, dispute, deposit or note. One query finds out, and saves a query for each."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from django.db import connection
from django.db.models import ManyToOneRel

from accounts.models.customers import Account

P = ParamSpec("P")
T = TypeVar("T")


def has_any(account: Account, *relations: str) -> bool:
    """Whether it has rows under any of these related names. It is remembered, so it suits only pages that read."""
    if "_relations" not in vars(account):
        names, query = _query()
        with connection.cursor() as cursor:
            cursor.execute(query, {"account": account.pk})
            vars(account)["_relations"] = dict(zip(names, cursor.fetchone(), strict=True))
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
def _query() -> tuple[list[str], str]:
    """Written out once: the ORM would take longer to build it than the database does to answer."""
    relations = [each for each in Account._meta.related_objects if isinstance(each, ManyToOneRel) and not each.hidden]
    tests = (
        f"EXISTS (SELECT 1 FROM {each.field.model._meta.db_table} WHERE {each.field.column} = %(account)s)"
        for each in relations
    )
    return [str(each.get_accessor_name()) for each in relations], f"SELECT {', '.join(tests)}"
