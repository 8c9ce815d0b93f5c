"""What an applicant left unpaid before, and what others left unpaid at the address."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from django.db.models import Q, QuerySet

from accounts.identity import namesakes, same_people
from accounts.models.customers import Account
from accounts.models.services import Disconnection
from billing.aging import Standing
from billing.balances import standings
from billing.models.ledger import EntryKind
from billing.models.moves import Application
from billing.move_hooks import ARRANGED
from core.money import ZERO, Money, total


class Whose(StrEnum):
    OWN = "The applicant's"
    NAMESAKE = "Under the same name"
    OCCUPANT = "A former occupant's"


@dataclass(frozen=True)
class FormerDebt:
    account: Account
    whose: Whose
    amount: Money
    arranged: bool

    @property
    def is_applicants(self) -> bool:
        """A namesake is taken for the applicant until staff rule the account out."""
        return self.whose != Whose.OCCUPANT


def former_debts(application: Application, today: date) -> list[FormerDebt]:
    holders = application.account.holders
    here = Account.objects.filter(services__premises=application.premises_id)
    ruled_out = application.ruled_out.values("pk")
    whose: dict[int, Whose] = {}
    for finding, accounts in (
        (Whose.OCCUPANT, here),
        (Whose.NAMESAKE, Account.objects.held_by(namesakes(holders)).exclude(pk__in=ruled_out)),
        (Whose.OWN, Account.objects.held_by(same_people(holders))),
    ):
        whose |= dict.fromkeys(accounts.values_list("pk", flat=True), finding)
    whose.pop(application.account_id, None)
    former = list(_former(whose))
    found = standings((account.pk for account in former), today)
    return [
        FormerDebt(account, whose[account.pk], unpaid, any(stands(account, today) for stands in ARRANGED))
        for account in former
        if (unpaid := _unpaid(found[account.pk])) > ZERO
    ]


def _former(account_ids: Iterable[int]) -> QuerySet[Account]:
    """Closed, or shut off for nonpayment and so as good as left."""
    shut_off = Disconnection.objects.filter(cause=Disconnection.Cause.NONPAYMENT, on_date=None, service__end_date=None)
    left = Q(closed_date__isnull=False) | Q(pk__in=shut_off.values("service__account"))
    return Account.objects.filter(left, pk__in=list(account_ids)).select_related("customer")


def _unpaid(standing: Standing) -> Money:
    """A write-off clears the books, not the debt."""
    return standing.balance - total(each.change for each in standing.postings if each.kind == EntryKind.WRITE_OFF)
