"""Deposits that the former system held, which come on the rows of an accounts file."""

from datetime import date

from accounts.importers.lookup import ACCOUNT
from accounts.importers.service_rows import BadService
from accounts.models.customers import Account
from billing.balances import held_in
from billing.chart import GL
from billing.deposits import convert_deposit
from billing.models.deposits import Deposit
from billing.models.ledger import LedgerEntry
from core.figures import long_date
from core.imports.tally import Tally
from core.money import ZERO, Money
from core.tables import Column, Row, cells

DEPOSIT = Column(
    "deposit",
    cells.amount,
    synonyms=("deposit amount", "deposit held", "security deposit"),
    help="The deposit held, on one row of the account.",
)
DEPOSIT_DATE = Column(
    "deposit_date",
    cells.day,
    synonyms=("deposit paid date", "date of deposit"),
    help="The day on which the deposit was paid, from which its interest and its refund are counted.",
)

_TOTAL = "Deposits"


class OpeningDeposits:
    def __init__(self, tally: Tally, today: date) -> None:
        self.tally, self.today = tally, today
        self.in_ledger = ZERO
        # For the batch in hand: each account number's deposits, as amount and date, and the rows with new ones.
        self._known: set[tuple[str, Money, date]] = set()
        self._to_post: list[Row] = []

    def begin_batch(self, numbers: set[str]) -> None:
        stored = Deposit.objects.filter(account__number__in=numbers, reason=Deposit.Reason.CONVERTED)
        self._known = {(each.account.number, each.amount, each.date) for each in stored.select_related("account")}
        self._to_post = []

    def is_new(self, row: Row, *, known_service: bool) -> bool:
        """Whether the row has a deposit that is still to be taken. One that cannot be is refused."""
        amount, paid = row.get(DEPOSIT), row.get(DEPOSIT_DATE)
        if not amount:
            return False
        if amount < ZERO:
            raise BadService("Write a deposit as a positive amount.", field=DEPOSIT.name)
        if not paid:
            raise BadService("A deposit needs the date on which it was paid.", field=DEPOSIT_DATE.name)
        if paid > self.today:
            raise BadService(f"{long_date(paid)} is in the future.", field=DEPOSIT_DATE.name)
        if (row[ACCOUNT], amount, paid) in self._known:
            if known_service:
                return False
            raise BadService("The account already has this deposit. Give it on one row only.", field=DEPOSIT.name)
        if known_service and any(number == row[ACCOUNT] for number, _, _ in self._known):
            raise BadService("The account was imported with another deposit.", field=DEPOSIT.name)
        return True

    def keep(self, row: Row) -> None:
        self._known.add((row[ACCOUNT], row[DEPOSIT], row[DEPOSIT_DATE]))
        self._to_post.append(row)
        self.tally.total(_TOTAL, row[DEPOSIT])

    def post(self, accounts: dict[str, Account]) -> None:
        held = [
            convert_deposit(accounts[row[ACCOUNT]], row[DEPOSIT], row[DEPOSIT_DATE], self.today)
            for row in self._to_post
        ]
        self.in_ledger -= held_in(LedgerEntry.objects.filter(pk__in=[each.entry_id for each in held]), GL.DEPOSITS)

    def tie(self) -> None:
        self.tally.tie(_TOTAL, "Posted to deposits held in the ledger", self.in_ledger)
