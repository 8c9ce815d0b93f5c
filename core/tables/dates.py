"""Dates as American offices and their spreadsheets write them."""

import calendar
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from django.utils import timezone

_MONTHS = {name.lower(): n for names in (calendar.month_name, calendar.month_abbr) for n, name in enumerate(names) if n}
_MONTHS["sept"] = 9

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(t|,? (at )?)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(?P<zone>z|utc|gmt|[+-]\d\d(:?\d\d)?)?$"
)
_NUMERIC = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d\d)")
_SPELLINGS = [
    re.compile(pattern.format(day=r"(?P<day>\d{1,2})(st|nd|rd|th)?", name=r"(?P<month>[a-z]{3,9})\.?"))
    for pattern in (
        r"(?P<year>\d\d\d\d)[/. -](?P<month>\d\d?|[a-z]+)[/. -]{day}",
        r"(?P<year>(19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"{name}[ /-]?{day}(, ?|[ /-])'?(?P<year>\d\d(\d\d)?)",
        r"{day}\.?( of |[ /-]?){name},?[ /-]?'?(?P<year>\d\d(\d\d)?)",
    )
]
_SERIAL = re.compile(r"(\d{5})(\.\d+)?")
# Excel counts days from here. Other numbers than those of 1954 to 2050 are more likely a mistake.
_EXCEL_EPOCH, _LIKELY_SERIALS = date(1899, 12, 30), range(20_000, 55_000)


@lru_cache(maxsize=4096)
def day(text: str) -> date:
    """A date, with any time of day dropped. In figures alone, the month comes first."""
    bare = _WEEKDAY.sub("", text.lower())
    clock = _TIME.search(bare)
    found = _date(bare[: clock.start()] if clock else bare)
    return _local_day(found, clock[0]) if clock and clock["zone"] else found


def puts_day_first(text: str) -> bool:
    """Whether this can only be a date with the day before the month."""
    found = _NUMERIC.match(text)
    return found is not None and 12 < int(found[1]) <= 31 and 1 <= int(found[3]) <= 12


def reads_both_ways(text: str) -> bool:
    found = _NUMERIC.match(text)
    return found is not None and int(found[1]) != int(found[3]) and max(int(found[1]), int(found[3])) <= 12


def _date(text: str) -> date:
    if found := _NUMERIC.fullmatch(text):
        if puts_day_first(text):
            raise ValueError("The day seems to come before the month. Write dates like 2026-06-29 or 6/29/2026.")
        if found[2] == "." and reads_both_ways(text):
            raise ValueError("With dots, either the day or the month may be first. Write dates like 2026-06-29.")
        return _calendar_day(found[4], found[1], found[3])
    for spelling in _SPELLINGS:
        if (found := spelling.fullmatch(text)) and (found["month"].isdecimal() or found["month"] in _MONTHS):
            return _calendar_day(found["year"], found["month"], found["day"])
    if (found := _SERIAL.fullmatch(text)) and int(found[1]) in _LIKELY_SERIALS:
        return _EXCEL_EPOCH + timedelta(days=int(found[1]))
    raise ValueError("This is not a date with its day, month and year. Write it like 2026-06-29 or 6/29/2026.")


def _calendar_day(year: str, month: str, day_of_month: str) -> date:
    century = 0 if len(year) == 4 else 2000 if int(year) < 50 else 1900
    if not 1900 < century + int(year) < 2200:
        raise ValueError("The year is out of range.")
    try:
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day_of_month))
    except ValueError:
        raise ValueError("There is no such date.") from None


def _local_day(written: date, clock: str) -> date:
    """The day here of an instant in another zone. Midnight exactly is how programs write a plain date."""
    try:
        at = time.fromisoformat(re.sub("utc|gmt|z", "Z", clock.lstrip("t, ").replace(" ", "")))
    except ValueError:
        raise ValueError("The time of day cannot be read. Write the date alone, like 2026-06-29.") from None
    return written if at.replace(tzinfo=None) == time() else timezone.localdate(datetime.combine(written, at))
