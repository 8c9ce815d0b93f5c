"""What a kind of file supplies. An app adds its kinds to `IMPORTERS`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import ClassVar, Protocol

from django.db import transaction
from django.http import HttpRequest

from core.duties import Duty
from core.hooks import Hook
from core.imports.tally import Tally
from core.menu import Link
from core.refusals import Refusal
from core.tables import Row, Table
from core.tables.columns import Choices, Columns


class UnknownKind(Refusal):
    pass


class Source(Protocol):
    """A file's rows. A `Table` is one."""

    @property
    def size(self) -> int: ...

    @property
    def headings(self) -> Sequence[str]: ...

    @property
    def notes(self) -> Sequence[str]: ...

    def __iter__(self) -> Iterator[Row]: ...


@dataclass(frozen=True)
class ListedRows:
    """The source for a file that is small and no table."""

    rows: Sequence[Row]
    headings: Sequence[str] = ()
    notes: Sequence[str] = ()

    @property
    def size(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)


class Importer(ABC):
    """One is made for each pass over a file. The pass is one transaction, and a preview is a pass rolled back.

    So `load` simply writes, sees what earlier batches wrote, and does nothing outside the database.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    description: ClassVar[str]
    columns: ClassVar[Columns] = ()
    duty: ClassVar[Duty] = Duty.BILL
    # The headings of a kind that stores nothing, and answers each row in `tally.answers`.
    answers: ClassVar[Sequence[str]] = ()

    def __init__(self, today: date, file_name: str, tally: Tally) -> None:
        self.today, self.file_name, self.tally = today, file_name, tally

    @classmethod
    def offered(cls, request: HttpRequest) -> bool:
        return True

    @classmethod
    def is_table(cls, path: Path) -> bool:
        return bool(cls.columns)

    @classmethod
    def next_steps(cls) -> list[Link]:
        """Where to go once the file is in."""
        return []

    def open(self, path: Path, choices: Choices) -> Source:
        """Raises a `Refusal` if the file as a whole cannot be read."""
        return Table(path, self.columns, choices)

    @abstractmethod
    def load(self, rows: list[Row]) -> None:
        """Store a batch of rows whose cells are sound, in a fixed number of queries if the kind is large.

        Call `row.refuse` on a bad one, and `tally.skip` on one that is already in. The rest count as new.
        """

    def finish(self) -> None:  # noqa: B027
        """After the last batch, even if there was none."""

    @contextmanager
    def attempt(self, row: Row) -> Iterator[None]:
        """For a kind that is stored row by row: a `Refusal` undoes the block and makes the row bad."""
        try:
            with transaction.atomic():
                yield
        except Refusal as refusal:
            row.refuse(refusal.field, str(refusal))


IMPORTERS: Hook[type[Importer]] = Hook()


def importer_for(kind: str) -> type[Importer]:
    kinds = {importer.kind: importer for importer in IMPORTERS}
    if kind.lower() not in kinds:
        raise UnknownKind(f"There is no kind of file called “{kind}”. The kinds are: {', '.join(kinds)}.")
    return kinds[kind.lower()]
