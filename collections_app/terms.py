"""The days of a disconnection: how long each notice runs, and when service may be turned off."""

from calendar import day_name
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from accounts.order_terms import SWITCHING_DAYS
from accounts.tenant_notice import TENANT_NOTICE_DAYS
from core.business_days import BusinessCalendar
from core.periods import DAY
from rates.models.schedules import Commodity
from rates.policy import Policy, Setting, flag, money, whole


def _hours(text: str) -> tuple[time, time]:
    try:
        start, stop = (time.fromisoformat(each.strip().zfill(5)) for each in text.split("-"))
    except ValueError:
        raise ValueError("Enter two times on the 24-hour clock, such as 7:00-16:00.") from None
    return start, stop


NOTICE_MINIMUM = Setting("notice_minimum", "Least amount past due that draws a disconnection notice", money)
NOTICE_ON_BILL = Setting(
    "notice_on_bill",
    "The disconnection notice is printed on the next bill",
    flag,
    "Otherwise it is a letter, sent on the first business day past due.",
)
NOTICE_BY_EMAIL = Setting("notice_by_email", "A notice may be emailed to a customer whose bills are", flag)
NOTICE_DAYS = Setting("notice_business_days", "Business days that a disconnection notice gives", whole)
SECOND_NOTICE_DAYS = Setting(
    "second_notice_business_days",
    "Business days that a mailed second notice gives",
    whole,
    "It is mailed one business day more than this before the disconnection date. Enter 0 if there is no second notice.",
)
DOOR_NOTICE_DAYS = Setting("door_notice_days", "Days that a notice hung on the door gives, after its own", whole)
NOTICE_LIFE = Setting(
    "notice_life_business_days",
    "Business days after its disconnection date for which a notice is good",
    whole,
    "Enter 0 if a notice does not expire.",
)
NOTICE_OUTLIVES_ARRANGEMENT = Setting("notice_outlives_arrangement", "A broken arrangement needs no new notice", flag)
HEARING_DAYS = Setting("hearing_business_days", "Business days in which to ask for a hearing", whole)
DECISION_DAYS = Setting("decision_business_days", "Business days in which to disconnect after a hearing", whole)
SHUTOFF_DAYS = Setting("shutoff_days", "Days on which the utility may disconnect", SWITCHING_DAYS.parse)
SPARES_HOLIDAY_EVES = Setting("shutoff_spares_holiday_eves", "No disconnection on the day before a holiday", flag)
SHUTOFF_HOURS = Setting("shutoff_hours", "Hours in which the utility may disconnect", _hours)
UNPAID_WATER_HOURS = Setting("unpaid_water_hours", "Hours in which unpaid water may be disconnected", _hours)


@dataclass(frozen=True)
class Terms:
    """The policy and the calendar, each read once."""

    policy: Policy = field(default_factory=Policy)
    calendar: BusinessCalendar = field(default_factory=BusinessCalendar.load)

    def why_not_on(self, day: date) -> str:
        """What sort of day this is, if nobody may be disconnected on it."""
        if day_name[day.weekday()] not in self.policy.get(SHUTOFF_DAYS, day):
            return f"a {day_name[day.weekday()]}"
        if self.calendar.is_holiday(day):
            return "a holiday"
        if self.calendar.is_holiday(day + DAY) and self.policy.enabled(SPARES_HOLIDAY_EVES, day):
            return "the day before a holiday"
        return ""

    def first_day_after(self, deadline: date) -> date:
        day = deadline + DAY
        while self.why_not_on(day):
            day += DAY
        return day

    def hours(self, commodity: str, day: date, *, unpaid: bool) -> tuple[time, time] | None:
        for_water = self.policy.optional(UNPAID_WATER_HOURS, day) if unpaid and commodity == Commodity.WATER else None
        return for_water or self.policy.optional(SHUTOFF_HOURS, day)

    def notice_deadline(self, served: date, agreed_days: int | None = None) -> date:
        """The last day to comply with a first notice. Only by agreement is it before the last to ask for a hearing."""
        if agreed_days:
            return self.calendar.add(served, agreed_days)
        deadline = self.calendar.add(served, self.policy.get(NOTICE_DAYS, served))
        return max(deadline, self.hearing_deadline(served) or deadline)

    def hearing_deadline(self, arose: date) -> date | None:
        return self.business_days_after(arose, HEARING_DAYS)

    def needs_second_notice(self, served: date) -> bool:
        return bool(self.policy.optional(SECOND_NOTICE_DAYS, served))

    def second_notice_date(self, disconnect_date: date) -> date:
        return self.calendar.add(disconnect_date, -self.policy.get(SECOND_NOTICE_DAYS, disconnect_date) - 1)

    def second_deadline(self, served: date, *, on_door: bool) -> date:
        if on_door:
            return served + timedelta(self.policy.get(DOOR_NOTICE_DAYS, served))
        return self.calendar.add(served, self.policy.get(SECOND_NOTICE_DAYS, served))

    def tenant_deadline(self, served: date) -> date:
        return served + timedelta(self.policy.get(TENANT_NOTICE_DAYS, served)) - DAY

    def business_days_after(self, day: date, setting: Setting[int]) -> date | None:
        """None where the utility has no such period."""
        days = self.policy.optional(setting, day)
        return self.calendar.add(day, days) if days else None
