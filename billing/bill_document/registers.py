"""The rows of a bill's table of reads: one for each register of each meter."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from billing.readings import Segment


@dataclass(frozen=True)
class Register:
    meter: str
    start_date: date
    start: Decimal
    end_date: date
    end: Decimal | None
    multiplier: Decimal
    used: Decimal | None
    unit: str
    remark: str


def registers(segment: Segment, unit: str) -> Iterator[Register]:
    main = Register(
        meter=segment.meter,
        start_date=segment.start_date,
        start=segment.start_read,
        end_date=segment.end_date,
        end=segment.end_read,
        multiplier=segment.multiplier,
        used=None if segment.end_read is None else segment.usage,
        unit=unit,
        remark="estimate" if segment.estimated else "rolled over" if segment.rolled_over else "",
    )
    yield main
    others = (
        ("kVARh", segment.start_kvarh, segment.end_kvarh),
        (f"{unit} received", segment.start_received, segment.end_received),
    )
    for other_unit, start, end in others:
        if start is not None and end is not None:
            # Across a rollover the difference needs the meter's dials, which the bill does not keep.
            used, remark = ((end - start) * segment.multiplier, "") if end >= start else (None, "rolled over")
            yield replace(main, start=start, end=end, used=used, unit=other_unit, remark=remark)
