"""Charging, holding and releasing security deposits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from accounts.locking import lock
from accounts.models.customers import Account
from accounts.work import finish_work
from billing.adverse_action import CreditReport, send_adverse_action
from billing.aging import Standing
from billing.balances import standing, standings
from billing.chart import GL
from billing.deposit_interest import INTEREST_RATES, YearsInterest, interest
from billing.deposit_terms import MOST_MONTHS, BadDeposit, Suggestion, suggest_deposit
from billing.ledger import entry, post
from billing.models.deposits import Deposit
from billing.models.ledger import EntryKind, LedgerEntry, net_debit
from billing.payment_record import at_close_of
from core.batches import batches
from core.figures import long_date, number
from core.money import ZERO, Money, dollars, money_sum, total, usd
from rates.policy import Policy


@dataclass(frozen=True)
class Holding:
    """A deposit that has not been released, on the day of its account's standing."""

    deposit: Deposit
    standing: Standing

    @property
    def unpaid(self) -> Money:
        return self._unpaid(self.standing)

    @property
    def held(self) -> Money:
        return self.deposit.amount - self.unpaid

    def history(self) -> list[tuple[date, Money]]:
        """How much was held from each day on which more was paid. A later debt takes none of it back."""
        deposit = self.deposit
        if deposit.reason == Deposit.Reason.CONVERTED:
            return [(deposit.date, deposit.amount)]
        steps = [(deposit.date, ZERO)]
        for day in sorted({each.date for each in self.standing.postings if each.date >= deposit.date}):
            if (held := deposit.amount - self._unpaid(at_close_of(day, self.standing))) > steps[-1][1]:
                steps.append((day, held))
        return steps[1:]

    def paid_date(self) -> date | None:
        """The day since which all of it has been held."""
        steps = self.history()
        return steps[-1][0] if steps and steps[-1][1] == self.deposit.amount else None

    def interest(self, policy: Policy) -> list[YearsInterest]:
        rates = policy.optional(INTEREST_RATES, self.standing.on)
        return interest(self.history(), self.standing.on, rates) if rates else []

    def _unpaid(self, standing: Standing) -> Money:
        return total(debt.unpaid for debt in standing.debts if debt.entry_id == self.deposit.entry_id)


def holdings(account: Account, on: date) -> list[Holding]:
    deposits = list(account.deposits.standing().select_related("entry"))
    money = standing(account, on) if deposits else None
    return [Holding(deposit, money) for deposit in deposits if money]


def each_holding(deposits: QuerySet[Deposit], on: date) -> Iterator[Holding]:
    """Any number of deposits, in level memory."""
    for batch in batches(deposits.iterator(500), 500):
        found = standings({deposit.account_id for deposit in batch}, on)
        yield from (Holding(deposit, found[deposit.account_id]) for deposit in batch)


@transaction.atomic
def require_deposit(
    account: Account,
    amount: Money,
    today: date,
    *,
    reason: Deposit.Reason,
    key: str = "",
    due_date: date | None = None,
    report: CreditReport | None = None,
    suggestion: Suggestion | None = None,
) -> Deposit:
    """It falls due with the next bill unless `due_date` is given. `suggestion` is for service not yet started."""
    lock(account)
    if key and (earlier := Deposit.objects.filter(key=key).first()):
        return earlier
    _check_amount(account, amount)
    if reason == Deposit.Reason.CREDIT_REPORT and report is None:
        raise BadDeposit("Enter the credit bureau, for the letter that the customer must be sent.", field="bureau")
    if due_date and due_date < today:
        raise BadDeposit(f"{long_date(due_date)} has passed.", field="due_date")
    if Policy().optional(MOST_MONTHS, today) is not None:
        _insist_within_limit(account, amount, suggestion or suggest_deposit(account, today))
    [charge] = post([_entry(account, today, GL.RECEIVABLE, GL.DEPOSITS, amount, "Security deposit", due_date=due_date)])
    deposit = Deposit.objects.create(key=key, account=account, date=today, amount=amount, reason=reason, entry=charge)
    if report:
        action = f"We require a security deposit of {dollars(amount)} on your account."
        send_adverse_action(account, action, report, today, key=f"deposit:{deposit.pk}")
    return deposit


@transaction.atomic
def convert_deposit(account: Account, amount: Money, paid_date: date, today: date) -> Deposit:
    """A deposit that the former system held. Giving the same one again changes nothing."""
    lock(account)
    key = f"converted:{account.pk}:{paid_date}:{amount.amount}"
    if earlier := Deposit.objects.filter(key=key).first():
        return earlier
    _check_amount(account, amount)
    if paid_date > today:
        raise BadDeposit(f"{long_date(paid_date)} is in the future.", field="paid_date")
    [held] = post([_entry(account, today, GL.OPENING_BALANCES, GL.DEPOSITS, amount, "Deposit from the former system")])
    reason = Deposit.Reason.CONVERTED
    return Deposit.objects.create(key=key, account=account, date=paid_date, amount=amount, reason=reason, entry=held)


@transaction.atomic
def release_deposit(deposit: Deposit, reason: str, today: date) -> Deposit:
    """Credit what is held, with its interest, and cancel what was never paid."""
    account = deposit.account
    lock(account)
    deposit.refresh_from_db()
    if deposit.released_date:
        raise BadDeposit(f"This deposit was released on {long_date(deposit.released_date)}.")
    holding = Holding(deposit, standing(account, today))
    earned = holding.interest(Policy())
    returned = (account, today, GL.DEPOSITS, GL.RECEIVABLE)
    post(
        [
            _entry(*returned, holding.unpaid, "Unpaid deposit cancelled", settles=deposit.entry),
            _entry(*returned, holding.held, "Deposit credited"),
            *(_interest_entry(account, year, today) for year in earned),
        ]
    )
    deposit.released_date, deposit.release_reason = today, reason[:200]
    deposit.credited, deposit.interest = holding.held, total(year.amount for year in earned)
    deposit.save()
    finish_work([review_key(deposit)], "The deposit was released.")
    return deposit


def review_key(deposit: Deposit) -> str:
    return f"deposit-review:{deposit.pk}"


def deposit_faults() -> Iterator[str]:
    booked = LedgerEntry.objects.filter(kind=EntryKind.DEPOSIT).order_by().values_list("account__number")
    in_books = dict(booked.annotate(net=-money_sum(net_debit(GL.DEPOSITS))))
    listed = Deposit.objects.standing().order_by().values_list("account__number")
    on_file = dict(listed.annotate(net=money_sum("amount")))
    for account in sorted(in_books.keys() | on_file.keys(), key=str):
        books, records = usd(in_books.get(account, 0)), usd(on_file.get(account, 0))
        if books != records:
            yield f"Account {account} has {dollars(records)} of deposits on file and {dollars(books)} in the books."


def _check_amount(account: Account, amount: Money) -> None:
    if amount <= ZERO:
        raise BadDeposit("A deposit must be more than $0.00.", field="deposit")
    if account.closed_date:
        raise BadDeposit("The account is closed.")


def _insist_within_limit(account: Account, amount: Money, suggestion: Suggestion) -> None:
    already = total(deposit.amount for deposit in account.deposits.standing())
    if suggestion.most is not None and already + amount > suggestion.most:
        has = f", and it has {dollars(already)} already" if already else ""
        raise BadDeposit(
            f"This account's deposits may come to {dollars(suggestion.most)} at most{has}.", field="deposit"
        )


def _entry(
    account: Account, on: date, debit: GL, credit: GL, amount: Money, description: str, **fields: object
) -> LedgerEntry:
    fields |= {"account": account, "date": on}
    return entry(debit=debit, credit=credit, amount=amount, kind=EntryKind.DEPOSIT, description=description, **fields)


def _interest_entry(account: Account, year: YearsInterest, on: date) -> LedgerEntry:
    return entry(
        debit=GL.INTEREST,
        credit=GL.RECEIVABLE,
        amount=year.amount,
        kind=EntryKind.INTEREST,
        description=f"Deposit interest for {year.year}: {year.days} days at {number(year.percent)}%",
        account=account,
        date=on,
    )
