"""Writes a file of debits. It is unbalanced: the bank makes the matching credit to the utility's account."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from billing.autopay.nacha import layouts
from billing.autopay.nacha.layouts import Entry, Totals, plain

CHECKING_DEBIT, SAVINGS_DEBIT = 27, 37
# Entry classes, for a person's bank account and for a business's.
PERSONAL, CORPORATE = "PPD", "CCD"
MOST_CENTS = 10**10 - 1

_DEBITS_ONLY = 225


@dataclass(frozen=True)
class Originator:
    name: str
    company_id: str
    bank_name: str
    bank_routing: str

    def trace(self, serial: int) -> str:
        return f"{self.bank_routing[:8]}{serial % 10**7:07}"


def write_debits(
    originator: Originator, batches: Mapping[str, Sequence[Entry]], *, effective: date, made_at: datetime, modifier: str
) -> str:
    """`batches` are by entry class. `modifier` tells one day's files apart."""
    records = [
        layouts.FILE_HEADER.write(
            priority=1,
            destination=originator.bank_routing.rjust(10),
            origin=originator.company_id.rjust(10),
            date=f"{made_at:%y%m%d}",
            time=f"{made_at:%H%M}",
            modifier=modifier,
            record_length=layouts.RECORD_LENGTH,
            blocking=layouts.RECORDS_IN_A_BLOCK,
            format=1,
            destination_name=plain(originator.bank_name),
            origin_name=plain(originator.name),
        )
    ]
    for number, (entry_class, entries) in enumerate(batches.items(), 1):
        records += _batch(originator, number, entry_class, entries, effective)
    blocks = len(records) // layouts.RECORDS_IN_A_BLOCK + 1
    totals = Totals.of(each for entries in batches.values() for each in entries)
    records.append(layouts.FILE_CONTROL.write(batch_count=len(batches), block_count=blocks, **totals._asdict()))
    records += [layouts.FILLER] * (blocks * layouts.RECORDS_IN_A_BLOCK - len(records))
    return "".join(f"{record}\r\n" for record in records)


def _batch(
    originator: Originator, number: int, entry_class: str, entries: Sequence[Entry], effective: date
) -> list[str]:
    both_ends: dict[str, int | str] = {
        "service_class": _DEBITS_ONLY,
        "company_id": originator.company_id,
        "bank": originator.bank_routing[:8],
        "number": number,
    }
    header = layouts.BATCH_HEADER.write(
        company_name=plain(originator.name),
        entry_class=entry_class,
        description="UTIL BILL",
        effective_date=f"{effective:%y%m%d}",
        originator_status=1,
        **both_ends,
    )
    return [header, *map(_entry, entries), layouts.BATCH_CONTROL.write(**both_ends, **Totals.of(entries)._asdict())]


def _entry(entry: Entry) -> str:
    return layouts.ENTRY.write(
        transaction_code=entry.transaction_code,
        routing=entry.routing,
        bank_account=plain(entry.bank_account),
        cents=entry.cents,
        customer_id=plain(entry.customer_id),
        name=plain(entry.name) or "CUSTOMER",
        has_addenda=0,
        trace=entry.trace,
    )
