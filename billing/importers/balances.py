"""What customers owed the former system, each amount with the date on which it fell due."""

import hashlib
from collections.abc import Iterable
from datetime import date

from accounts.importers.lookup import ACCOUNT, find_numbered
from accounts.models.customers import Account
from billing.balances import held_in
from billing.chart import GL
from billing.ledger import entry, post
from billing.models.ledger import EntryKind, LedgerEntry
from core.imports.importer import Importer
from core.imports.tally import Tally
from core.money import ZERO, Money
from core.tables import Column, Row, cells

AMOUNT = Column(
    "amount",
    cells.amount,
    required=True,
    synonyms=("balance", "amount due", "unpaid", "open amount"),
    help="What is still unpaid. A credit is negative.",
)
DUE = Column("due", cells.day, synonyms=("due date", "balance due"), help="If blank, with the first bill.")
DESCRIPTION = Column("description", cells.text(120), synonyms=("memo", "item"), help="Such as “April bill”.")

# An entry's code says whether it is an account's whole opening balance or one item of it.
WHOLE, ITEM = "whole", "item"
_NET = "Opening balances"
_AGES = (
    (90, "over 90 days past due"),
    (60, "61 to 90 days past due"),
    (30, "31 to 60 days past due"),
    (0, "1 to 30 days past due"),
)


def opening_entry(
    account: Account, amount: Money, today: date, due: date | None, *, code: str, key: str, what: str = ""
) -> LedgerEntry:
    """It enters the books today, and takes its age from its due date."""
    return entry(
        debit=GL.RECEIVABLE,
        credit=GL.OPENING_BALANCES,
        amount=amount,
        kind=EntryKind.OPENING_BALANCE,
        description=f"Balance brought forward{': ' if what else ''}{what}",
        date=today,
        due_date=due if amount > ZERO else None,
        account_id=account.pk,
        code=code,
        key=key,
    )


class OpeningBooks:
    """Posts opening balances, with control totals by age that are tied to the ledger at the end."""

    def __init__(self, tally: Tally, today: date) -> None:
        self.tally, self.today = tally, today
        self.in_ledger = ZERO

    def count(self, amount: Money, due: date | None) -> None:
        days = (self.today - due).days if due else 0
        age = next((label for least, label in _AGES if days > least), "not yet past due")
        self.tally.total(f"Owed, {age}" if amount > ZERO else "In credit", amount)
        self.tally.total(_NET, amount)

    def post(self, entries: Iterable[LedgerEntry]) -> None:
        posted = LedgerEntry.objects.filter(pk__in=[each.pk for each in post(entries)])
        self.in_ledger += held_in(posted, GL.RECEIVABLE)

    def tie(self) -> None:
        self.tally.tie(_NET, "Posted to receivables in the ledger", self.in_ledger)


class BalancesImporter(Importer):
    kind = "balances"
    title = "Aged balances"
    description = "Unpaid bills from the former system, a row for each, where one balance on the account is not enough."
    columns = (ACCOUNT, AMOUNT, DUE, DESCRIPTION)

    def __init__(self, today: date, file_name: str, tally: Tally) -> None:
        super().__init__(today, file_name, tally)
        self.books = OpeningBooks(tally, today)

    def load(self, rows: list[Row]) -> None:
        found = list(find_numbered(rows, ACCOUNT, Account.objects.all()))
        stored = LedgerEntry.objects.filter(kind=EntryKind.OPENING_BALANCE, account__in=[each for _, each in found])
        known = set(stored.values_list("key", flat=True))
        with_whole = set(stored.filter(code=WHOLE).values_list("account_id", flat=True))
        entries = []
        for row, account in found:
            amount, due, what = row[AMOUNT], row.get(DUE), row.get(DESCRIPTION) or ""
            item = hashlib.sha256(f"{amount.amount} {due} {what}".encode()).hexdigest()[:32]
            key = f"opening-item:{account.pk}:{item}"
            key = f"{key}:{self.tally.occurrence(key)}"
            if key in known or not amount:
                self.tally.skip(row)
            elif account.pk in with_whole:
                row.refuse(ACCOUNT, "This account's whole balance came in with the accounts file.")
            else:
                self.books.count(amount, due)
                entries.append(opening_entry(account, amount, self.today, due, code=ITEM, key=key, what=what))
        self.books.post(entries)

    def finish(self) -> None:
        self.books.tie()
