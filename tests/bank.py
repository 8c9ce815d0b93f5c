"""Plays the bank."""

from billing.autopay.nacha import layouts


def answer(*notices):
    """The file that answers some entries. Each notice is (entry, code, corrected data)."""
    records, debits = [], 0
    for serial, (entry, code, data) in enumerate(notices, 1):
        is_return, trace = code.startswith("R"), f"01100001{serial:07}"
        debits += entry.cents * is_return
        records += [
            layouts.ENTRY.write(
                transaction_code=entry.transaction_code - 1,
                routing="123456780",
                bank_account=entry.bank_account,
                cents=entry.cents * is_return,
                name=layouts.plain(entry.name),
                has_addenda=1,
                trace=trace,
            ),
            layouts.ADDENDA.write(kind=98 + is_return, code=code, original_trace=entry.trace, data=data, trace=trace),
        ]
    totals = {"record_count": len(records), "entry_hash": 12345678 * len(notices), "debits": debits, "credits": 0}
    batch = [layouts.BATCH_HEADER.write(), *records, layouts.BATCH_CONTROL.write(**totals)] if notices else []
    control = layouts.FILE_CONTROL.write(batch_count=int(bool(notices)), block_count=1, **totals)
    whole = [layouts.FILE_HEADER.write(priority=1), *batch, control]
    return "".join(f"{record}\r\n" for record in whole + [layouts.FILLER] * (-len(whole) % 10))
