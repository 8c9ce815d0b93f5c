"""What a pass over a file has found so far. Whatever grows with the file is kept on disk."""

import io
import sqlite3
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.files import File

from core.exports import write_csv
from core.figures import number
from core.money import Money, dollars
from core.refusals import Refusal
from core.tables import Row

# How many problems and warnings a page shows, and how many rows.
SHOWN, SAMPLED = 100, 5
REJECTION_HEADINGS = ("Rejected line", "Rejected because")

Figure = Money | Decimal | int


class OutOfBalance(Refusal):
    pass


class Spool:
    """A CSV file, written a few rows at a time."""

    def __init__(self, stack: ExitStack) -> None:
        self._bytes = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115  The stack closes it.
        self._text = stack.enter_context(io.TextIOWrapper(self._bytes, encoding="utf-8-sig", newline=""))
        self.started = False

    def write(self, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        if rows:
            first, *rest = rows if self.started else (header, *rows)
            write_csv(self._text, first, rest)
            self.started = True

    def content(self) -> "File[bytes]":
        self._text.seek(0)
        return File(self._bytes)


class Tally(ExitStack):
    """`tell` hears every problem and warning as it is found."""

    def __init__(self, tell: Callable[[str], None] = lambda message: None) -> None:
        super().__init__()
        self.tell = tell
        self.added = self.skipped = self.rejected = self.warned = 0
        self.totals: dict[str, Any] = {}
        self.headings: Sequence[str] = ()
        self.notes: list[str] = []
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.sample: list[Sequence[str]] = []
        self.rejected_rows, self.answers = Spool(self), Spool(self)
        self._skipping: set[Row] = set()

    def skip(self, row: Row) -> None:
        """The row was already imported."""
        self._skipping.add(row)

    def warn(self, row: Row, message: str) -> None:
        """Something odd that does not stop the row."""
        self.warned += 1
        self._keep(self.warnings, f"Warning, row {row.line}: {message}")

    def total(self, label: str, figure: Figure = 1) -> None:
        """Add to a control total."""
        self.totals[label] = self.totals[label] + figure if label in self.totals else figure

    def tie(self, label: str, ledger_label: str, in_ledger: Money) -> None:
        """Show what the ledger took beside the file's control total, and refuse the file if they differ."""
        in_file = self.totals.get(label, in_ledger * 0)
        if in_file != in_ledger:
            raise OutOfBalance(f"{label} come to {dollars(in_file)}, but the ledger took {dollars(in_ledger)}.")
        if label in self.totals:
            self.totals |= {label: self.totals.pop(label), ledger_label: in_ledger}

    def occurrence(self, key: str) -> int:
        """1 the first time that this file has the key, then 2, and so on."""
        counted = "INSERT INTO seen VALUES (?, 1) ON CONFLICT (key) DO UPDATE SET times = times + 1"
        self.scratch.execute(counted, [key])
        return int(self.scratch.execute("SELECT times FROM seen WHERE key = ?", [key]).fetchone()[0])

    @cached_property
    def scratch(self) -> sqlite3.Connection:
        """A private database that spills to disk, and is gone after the pass."""
        scratch = self.enter_context(closing(sqlite3.connect("")))
        scratch.execute("CREATE TABLE seen (key TEXT PRIMARY KEY, times INTEGER) WITHOUT ROWID")
        return scratch

    def count(self, batch: Sequence[Row]) -> None:
        """Sort a batch that has been loaded into new, skipped and bad."""
        bad = [row for row in batch if row.problems]
        skipped = sum(not row.problems for row in self._skipping)
        self._skipping.clear()
        self.rejected += len(bad)
        self.skipped += skipped
        self.added += len(batch) - len(bad) - skipped
        self.sample += [row.cells for row in batch[: SAMPLED - len(self.sample)]]
        for problem in dict.fromkeys(problem for row in bad for problem in row.problems):
            self._keep(self.problems, str(problem))
        self.rejected_rows.write((*REJECTION_HEADINGS, *self.headings), [_rejection(row) for row in bad])

    def findings(self) -> dict[str, Iterable[Any]]:
        totals = [(label, _written(figure)) for label, figure in self.totals.items()]
        lists = {name: getattr(self, name) for name in ("notes", "problems", "warnings", "headings", "sample")}
        return {"totals": totals, **lists}

    def _keep(self, kept: list[str], message: str) -> None:
        self.tell(message)
        if len(kept) < SHOWN:
            kept.append(message)


def _rejection(row: Row) -> list[object]:
    return [row.line, " ".join(problem.reason for problem in row.problems), *row.cells]


def _written(figure: Figure) -> str:
    return dollars(figure) if isinstance(figure, Money) else number(figure)
