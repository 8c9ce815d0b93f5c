"""What customers owe, what is held for them, and the fees that they were charged."""

from bisect import bisect_left
from collections.abc import Iterator

from django.db.models import Q

from accounts.models.customers import Account
from billing.aging import Standing
from billing.balances import each_standing
from billing.books.journal import Row
from billing.chart import GL
from billing.fees import fees_charged
from billing.models.ledger import LedgerEntry, net_debit
from core.money import ZERO, Money, money_sum, usd
from core.reports import Asked

# The most days past due that each column holds, but the last.
AGES = (0, 30, 60, 90)
AGE_COLUMNS = ("not_yet_due", "days_1_to_30", "days_31_to_60", "days_61_to_90", "over_90_days")
AGED_COLUMNS = ("account", "name", *AGE_COLUMNS, "credit", "deferred", "balance")
DEPOSIT_COLUMNS = ("account", "name", "held_before", "added", "released", "held")
FEE_COLUMNS = ("account", "date", "kind", "amount", "description")


def aged(standing: Standing) -> list[Money]:
    """The ages, then any credit, then what a budget plan has deferred. Together they are the balance."""
    ages = [ZERO] * len(AGE_COLUMNS)
    for debt in standing.debts:
        ages[bisect_left(AGES, (standing.on - (debt.due_date or standing.on)).days)] += debt.unpaid
    return [*ages, min(standing.owed, ZERO), standing.balance - standing.owed]


def aged_receivables(asked: Asked) -> Iterator[Row]:
    for account, standing in each_standing(Account.objects.select_related("customer"), asked.today):
        if standing.balance or standing.owed:
            yield account.number, account.customer.name, *aged(standing), standing.balance


def deposits_held(asked: Asked) -> Iterator[Row]:
    within = Q(date__gte=asked.period.start)
    entries = LedgerEntry.objects.filter(Q(debit=GL.DEPOSITS) | Q(credit=GL.DEPOSITS), date__lte=asked.today)
    by_account = entries.order_by("account__number").values_list("account__number", "account__customer__name")
    for number, name, before, added, released in by_account.annotate(
        before=money_sum(net_debit(GL.DEPOSITS), filter=~within),
        added=money_sum("amount", filter=within & Q(credit=GL.DEPOSITS)),
        released=money_sum("amount", filter=within & Q(debit=GL.DEPOSITS)),
    ):
        held = usd(added - released - before)
        if held or (asked.start and (added or released)):
            yield number, name, usd(-before), usd(added), usd(released), held


def fees(asked: Asked) -> Iterator[Row]:
    charged = fees_charged(asked.today).filter(date__gte=asked.period.start).order_by("date", "account__number", "id")
    columns = charged.values_list("account__number", "date", "code", "amount", "description")
    for number, day, code, amount, description in columns.iterator():
        yield number, day, code, usd(amount), description
