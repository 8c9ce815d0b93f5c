"""The meters that are still to be read, in the order of their streets."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import StrIndex, Substr

from accounts.models.meters import Installation, Read
from accounts.reads import with_last_read

# With its date and read filled in, the sheet is a reads file.
TO_FILL_IN = ("date", "read", "kw")
_KNOWN = {
    "address": "service__premises__street",
    "city": "service__premises__city",
    "account": "service__account__number",
    "name": "service__account__customer__name",
    "schedule": "service__schedule__code",
    "dials": "meter__dials",
    "last_read_date": "last_read_date",
}
HEADINGS = ("meter", *TO_FILL_IN, *_KNOWN, "last_read")


def unread_meters(today: date, since: date | None = None) -> QuerySet[Installation]:
    """Meters in service with no read from `since` on, which is the first of the month unless it is given."""
    reads = Read.objects.standing().filter(meter=OuterRef("meter"), date__range=(since or today.replace(day=1), today))
    street = F("service__premises__street")
    gap = StrIndex(street, Value(" "))
    return (
        with_last_read(Installation.objects.filter(removed_date=None, installed_date__lt=today))
        .filter(Q(service__end_date=None) | Q(service__end_date__gte=today))
        .filter(Q(service__schedule__billing_month=None) | Q(service__schedule__billing_month=today.month))
        .exclude(Exists(reads.filter(date__gt=OuterRef("installed_date"))))
        # By the street's name, and then by house number, the shorter ones first.
        .order_by("service__premises__city", Substr(street, gap + 1), gap, street, "meter__number")
    )


def sheet_rows(meters: QuerySet[Installation]) -> Iterator[list[object]]:
    fields = ("meter__number", *_KNOWN.values(), "last_read")
    for meter, *known, last_read in meters.values_list(*fields).iterator():
        yield [meter, *(None for _ in TO_FILL_IN), *known, last_read.normalize() + 0]
