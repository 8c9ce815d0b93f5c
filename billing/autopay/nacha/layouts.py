"""The fixed-width records of a NACHA file, and the control totals that close its batches."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

RECORD_LENGTH = 94
RECORDS_IN_A_BLOCK = 10
FILLER = "9" * RECORD_LENGTH

# Letters that Unicode does not decompose into a plain letter and an accent.
_SPELLED = str.maketrans({"Æ": "AE", "Œ": "OE", "Ø": "O", "Đ": "D", "Ð": "D", "Ł": "L", "Þ": "TH", "’": "'"})


def plain(text: str) -> str:
    """Capitals, digits and simple punctuation: nothing that could shift or break a record."""
    letters = unicodedata.normalize("NFKD", text).upper().translate(_SPELLED)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.sub(r"[^A-Z0-9&'.,#/-]", " ", unaccented).split())


class Layout:
    """A record's first character, then each field's width."""

    def __init__(self, mark: str, /, **widths: int) -> None:
        assert len(mark) + sum(widths.values()) == RECORD_LENGTH
        self.mark, self.widths = mark, widths

    def write(self, **values: int | str) -> str:
        """Numbers are filled with zeros, and never cut. Text is cut to fit, and a field left out is blank."""
        record = self.mark
        for name, width in self.widths.items():
            value = values.get(name, "")
            record += f"{value:0{width}}" if isinstance(value, int) else value[:width].ljust(width)
        if len(record) != RECORD_LENGTH:
            raise OverflowError("A number is too large for its field.")
        return record

    def read(self, record: str) -> dict[str, str]:
        fields, start = {}, len(self.mark)
        for name, width in self.widths.items():
            fields[name], start = record[start : start + width], start + width
        return fields


# fmt: off
FILE_HEADER = Layout(
    "1", priority=2, destination=10, origin=10, date=6, time=4, modifier=1, record_length=3, blocking=2, format=1,
    destination_name=23, origin_name=23, reference=8,
)
BATCH_HEADER = Layout(
    "5", service_class=3, company_name=16, discretionary=20, company_id=10, entry_class=3, description=10,
    descriptive_date=6, effective_date=6, settlement_date=3, originator_status=1, bank=8, number=7,
)
ENTRY = Layout(
    "6", transaction_code=2, routing=9, bank_account=17, cents=10, customer_id=15, name=22, discretionary=2,
    has_addenda=1, trace=15,
)
ADDENDA = Layout("7", kind=2, code=3, original_trace=15, death_date=6, original_bank=8, data=44, trace=15)
BATCH_CONTROL = Layout(
    "8", service_class=3, record_count=6, entry_hash=10, debits=12, credits=12, company_id=10, reserved=25, bank=8,
    number=7,
)
FILE_CONTROL = Layout(
    "9", batch_count=6, block_count=6, record_count=8, entry_hash=10, debits=12, credits=12, reserved=39,
)
# fmt: on


class Addenda(NamedTuple):
    kind: str
    # R01, C01 and so on, in a return or a notification of change.
    code: str
    original_trace: str
    data: str


@dataclass
class Entry:
    transaction_code: int
    routing: str
    bank_account: str = field(repr=False)
    cents: int
    customer_id: str
    name: str
    trace: str
    addenda: list[Addenda] = field(default_factory=list, repr=False)

    @property
    def is_debit(self) -> bool:
        return self.transaction_code % 10 >= 5


class Totals(NamedTuple):
    record_count: int
    entry_hash: int
    debits: int
    credits: int

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> "Totals":
        """The hash is the last ten digits of the sum of the routing numbers, less their check digits."""
        entries = list(entries)
        return cls(
            sum(1 + len(each.addenda) for each in entries),
            sum(int(each.routing[:8]) for each in entries) % 10**10,
            sum(each.cents for each in entries if each.is_debit),
            sum(each.cents for each in entries if not each.is_debit),
        )
