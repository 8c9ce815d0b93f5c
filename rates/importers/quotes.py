"""A spreadsheet of cases, priced in the browser."""

from functools import cached_property
from pathlib import Path

from core.duties import Duty
from core.imports.importer import Importer, Source
from core.money import usd
from core.tables import Row, Table
from core.tables.columns import Choices
from rates.quotes import QUOTE_COLUMNS, Quote, quote_row, trait_columns
from rates.tariffs import RateBook


class QuotesImporter(Importer):
    kind = "quotes"
    title = "Cases to price"
    description = "A row for each case, with its schedule, dates and usage. The prices come back as a file."
    columns = QUOTE_COLUMNS
    duty = Duty.VIEW
    answers = Quote._fields

    @cached_property
    def _book(self) -> RateBook:
        return RateBook()

    def open(self, path: Path, choices: Choices) -> Source:
        return Table(path, (*self.columns, *trait_columns(self._book)), choices)

    def load(self, rows: list[Row]) -> None:
        quotes = [quote_row(self._book, row) for row in rows]
        for row, quote in zip(rows, quotes, strict=True):
            if quote.total is not None:
                self.tally.total("Sum of the prices", usd(quote.total))
            elif not row.problems:
                row.refuse(None, quote.error)
        self.tally.answers.write(self.answers, quotes)
