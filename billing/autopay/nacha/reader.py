"""Reads a bank's file, and refuses one whose records are out of order or miss their control totals.

A message never quotes an entry, which holds a bank account's number.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NoReturn

from billing.autopay.nacha import layouts
from billing.autopay.nacha.layouts import FILLER, RECORD_LENGTH, Addenda, Entry, Layout, Totals
from core.refusals import Refusal

RETURN, CHANGE = "99", "98"
# The file's totals, without their trailing spaces.
_SHORTEST_RECORD = 55

# Where each notification of change puts the corrected values in its data.
_CORRECTED = {
    "C01": {"bank_account": slice(0, 17)},
    "C02": {"routing": slice(0, 9)},
    "C03": {"routing": slice(0, 9), "bank_account": slice(12, 29)},
    "C04": {"name": slice(0, 22)},
    "C05": {"transaction_code": slice(0, 2)},
    "C06": {"bank_account": slice(0, 17), "transaction_code": slice(20, 22)},
    "C07": {"routing": slice(0, 9), "bank_account": slice(9, 26), "transaction_code": slice(26, 28)},
}


class BadBankFile(Refusal):
    pass


@dataclass(frozen=True)
class _Record:
    line: int
    text: str

    def refuse(self, why: str) -> NoReturn:
        raise BadBankFile(f"line {self.line}: {why}")

    def fields(self, layout: Layout, expected: str, *numbers: str) -> dict[str, str]:
        if self.text[0] != layout.mark or self.text == FILLER:
            self.refuse(f"This should be {expected}, which starts with {layout.mark}.")
        fields = layout.read(self.text)
        for name in numbers:
            if not (fields[name].isascii() and fields[name].isdecimal()):
                self.refuse(f"The {name.replace('_', ' ')} field of {expected} should be all digits.")
        return fields


class _Records:
    """The file's records, with a look at the next."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._rest = _split(lines)
        self._next = next(self._rest, None)

    def next_is(self, layout: Layout) -> bool:
        return self._next is not None and self._next.text[0] == layout.mark

    def take(self) -> _Record:
        record, self._next = self._next, next(self._rest, None)
        if record is None:
            raise BadBankFile("The file is cut short: it has no closing totals. Get it from the bank again.")
        return record

    def pass_filler(self) -> bool:
        """Whether there is more. Some banks join several files into one."""
        while self._next and not self._next.text.strip("9 "):
            self.take()
        return self._next is not None


def read_entries(lines: Iterable[str]) -> list[Entry]:
    records = _Records(lines)
    if not records.next_is(layouts.FILE_HEADER):
        raise BadBankFile("This is not a NACHA file, whose first line starts with 1.")
    entries = _file(records)
    while records.pass_filler():
        entries += _file(records)
    return entries


def corrections(addenda: Addenda) -> dict[str, str]:
    """What a notification of change corrects, by the name of the entry's field. Empty for any other code."""
    return {name: addenda.data[place].strip() for name, place in _CORRECTED.get(addenda.code, {}).items()}


def _split(lines: Iterable[str]) -> Iterator[_Record]:
    """Banks trim trailing spaces, and some send no line ends at all."""
    for number, line in enumerate(lines, 1):
        text = line.rstrip()
        if RECORD_LENGTH < len(text) < RECORD_LENGTH + _SHORTEST_RECORD:
            raise BadBankFile(f"line {number}: A record has {RECORD_LENGTH} characters, and this has {len(text)}.")
        for start in range(0, len(text), RECORD_LENGTH):
            yield _Record(number, text[start : start + RECORD_LENGTH].ljust(RECORD_LENGTH))


def _file(records: _Records) -> list[Entry]:
    records.take().fields(layouts.FILE_HEADER, "the file’s header")
    batches = []
    while records.next_is(layouts.BATCH_HEADER):
        records.take()
        batches.append(list(_entries(records)))
        _check(records.take(), layouts.BATCH_CONTROL, "a batch’s totals", Totals.of(batches[-1])._asdict())
    entries = [each for batch in batches for each in batch]
    found = {"batch_count": len(batches), **Totals.of(entries)._asdict()}
    _check(records.take(), layouts.FILE_CONTROL, "the file’s totals", found)
    return entries


def _entries(records: _Records) -> Iterator[Entry]:
    while records.next_is(layouts.ENTRY):
        fields = records.take().fields(layouts.ENTRY, "an entry", "transaction_code", "routing", "cents")
        texts = {name: fields[name].strip() for name in ("routing", "bank_account", "customer_id", "name", "trace")}
        entry = Entry(int(fields["transaction_code"]), cents=int(fields["cents"]), addenda=[], **texts)
        while records.next_is(layouts.ADDENDA):
            entry.addenda.append(_addenda(records.take()))
        yield entry


def _addenda(record: _Record) -> Addenda:
    is_notice = record.text[1:3] in (RETURN, CHANGE)
    fields = record.fields(layouts.ADDENDA, "a return or change", *(["original_trace"] if is_notice else []))
    return Addenda(*(fields[name] for name in Addenda._fields))


def _check(record: _Record, layout: Layout, expected: str, found: dict[str, int]) -> None:
    stated = record.fields(layout, expected, *found)
    for name, figure in found.items():
        if int(stated[name]) != figure:
            record.refuse(
                f"The {name.replace('_', ' ')} field of {expected} says {int(stated[name])}, but the records give "
                f"{figure}. The file has been damaged or edited."
            )
