"""The accounts file: services, with each account's opening balance and deposit."""

from datetime import date

from accounts.importers.account_columns import COLUMNS
from accounts.importers.accounts import ServicesImporter
from accounts.importers.lookup import ACCOUNT
from accounts.importers.service_rows import BadService
from accounts.models.customers import Account
from billing.importers.balances import WHOLE, OpeningBooks, opening_entry
from billing.importers.deposits import DEPOSIT, DEPOSIT_DATE, OpeningDeposits
from billing.models.ledger import EntryKind, LedgerEntry
from core.imports.tally import Tally
from core.menu import Link, link
from core.money import ZERO, Money, dollars
from core.tables import Column, Row, cells

BALANCE = Column(
    "balance",
    cells.amount,
    synonyms=("opening balance", "account balance", "current balance", "balance forward", "amount due", "amount owed"),
    help="On one row of the account. A credit is negative.",
)
BALANCE_DUE = Column(
    "balance_due",
    cells.day,
    synonyms=("balance due date", "due date"),
    help="The date on which the balance fell due. If blank, it falls due with the first bill.",
)


class AccountsImporter(ServicesImporter):
    kind = "accounts"
    title = "Accounts"
    description = "Customers, services, meters, balances and deposits from a former system: a row for each service."
    columns = (*COLUMNS, BALANCE, BALANCE_DUE, DEPOSIT, DEPOSIT_DATE)

    def __init__(self, today: date, file_name: str, tally: Tally) -> None:
        super().__init__(today, file_name, tally)
        self.books, self.deposits = OpeningBooks(tally, today), OpeningDeposits(tally, today)
        # For the batch in hand, by account number.
        self._balances: dict[str, Money] = {}
        self._to_post: list[Row] = []

    @classmethod
    def next_steps(cls) -> list[Link]:
        return [link("Upload usage history", "core:upload", "usage", primary=True)]

    def load(self, rows: list[Row]) -> None:
        self._balances, self._to_post = {}, []
        numbers = {row[ACCOUNT] for row in rows}
        opening = LedgerEntry.objects.filter(kind=EntryKind.OPENING_BALANCE, account__number__in=numbers)
        for each in opening.select_related("account"):
            number = each.account.number if each.account else ""
            self._balances[number] = self._balances.get(number, ZERO) + each.change
        self.deposits.begin_batch(numbers)
        super().load(rows)

    def take_extras(self, row: Row, *, known: bool) -> bool:
        has_deposit = self.deposits.is_new(row, known_service=known)
        has_balance = self._take_balance(row, known=known)
        if has_deposit:
            self.deposits.keep(row)
        return has_balance or has_deposit

    def _take_balance(self, row: Row, *, known: bool) -> bool:
        balance, earlier = row.get(BALANCE), self._balances.get(row[ACCOUNT])
        if not balance or (known and balance == earlier):
            return False
        if earlier is not None:
            has = f"Account {row[ACCOUNT]} already has an opening balance of {dollars(earlier)}."
            raise BadService(f"{has} Give the balance on one of its rows only.", field=BALANCE.name)
        self._balances[row[ACCOUNT]] = balance
        self._to_post.append(row)
        self.books.count(balance, row.get(BALANCE_DUE))
        return True

    def store_extras(self, accounts: dict[str, Account]) -> None:
        owing = ((accounts[row[ACCOUNT]], row) for row in self._to_post)
        self.books.post(
            opening_entry(
                account, row[BALANCE], self.today, row.get(BALANCE_DUE), code=WHOLE, key=f"opening:{account.pk}"
            )
            for account, row in owing
        )
        self.deposits.post(accounts)

    def finish(self) -> None:
        super().finish()
        self.books.tie()
        self.deposits.tie()
