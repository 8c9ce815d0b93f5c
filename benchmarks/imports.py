"""Importing accounts, and then 100,000 reads as CSV, as xlsx and as CMEP."""

import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from benchmarks.harness import Bench
from core.exports import write_csv, write_xlsx
from core.imports.loading import import_file
from office.installation import set_up

TODAY = date(2026, 6, 30)
READS_EACH = 10
ACCOUNTS = [
    "account",
    "name",
    "street",
    "city",
    "state",
    "zip",
    "schedule",
    "meter",
    "dials",
    "since",
    "billed_through",
    "last_read",
    "balance",
]
READS = ("meter", "date", "read")


def accounts(many: int) -> Iterator[list[object]]:
    for n in range(many):
        place = [f"{n} Alder St", "Newport", "WA", "99156"]
        yield [f"{n:07}", f"Customer {n}", *place, "11", f"E{n}", 6, "2020-01-06", "2026-05-29", n % 1000, n % 200]


def reads(meters: int, first_day: int) -> Iterator[tuple[str, date, int]]:
    for day in range(first_day, first_day + READS_EACH):
        yield from ((f"E{n}", date(2026, 6, day), n % 1000 + day * 30) for n in range(meters))


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    meters = bench.size(10_000)
    many = meters * READS_EACH
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "accounts").open("w") as out:
            write_csv(out, ACCOUNTS, accounts(meters))
        with (folder / "CSV").open("w") as out:
            write_csv(out, READS, reads(meters, 1))
        with (folder / "xlsx").open("wb") as book:
            write_xlsx(book, READS, reads(meters, 11))
        with (folder / "CMEP").open("w") as out:
            head = "MEPMD01,20080501,,,,,202606302300"
            for meter, day, value in reads(meters, 21):
                out.write(f"{head},{meter},OK,E,KWHREG,1,00010000,1,{day:%Y%m%d}1900,R0,{value}\n")

        with bench.measure("Accounts with a meter and a balance", meters, "accounts"):
            assert import_file("accounts", folder / "accounts", TODAY).added == meters
        for form in ("CSV", "xlsx", "CMEP"):
            with bench.measure(f"Reads as {form}", many, "reads") as taken:
                assert import_file("reads", folder / form, TODAY).added == many
            bench.target("seconds", taken.seconds, at_most=30)
            bench.target("megabytes", taken.peak_mb, at_most=300)
        with bench.measure("The CSV sent again", many, "reads"):
            assert import_file("reads", folder / "CSV", TODAY).skipped == many
