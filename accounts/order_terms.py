"""The utility's terms for a service order: its days, its notice, its fee and the state's inspection."""

from calendar import day_name
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.utils import timezone

from accounts.models.orders import TURNS_OFF, TURNS_ON, OrderKind, ServiceOrder
from accounts.models.services import Disconnection, Service
from core.business_days import BusinessCalendar
from core.figures import count, long_date
from core.periods import DAY, add_months
from core.refusals import Refusal
from rates.models.schedules import Commodity
from rates.policy import Policy, Setting, whole, words

RECONNECTION_FEE = "reconnection"
REMOTE_RECONNECTION_FEE = "remote-reconnection"
_WORKWEEK = tuple(day_name)[:5]


class BadOrder(Refusal):
    pass


def _weekdays(text: str) -> tuple[str, ...]:
    days = tuple(word.capitalize() for word in words(text))
    if not days or not set(days) <= set(_WORKWEEK):
        raise ValueError("Enter days from Monday to Friday, with commas between.")
    return days


SWITCHING_DAYS = Setting("switching_days", "Days on which service is turned on or off", _weekdays)
SWITCHING_HOURS = Setting("switching_hours", "Hours in which service is turned on or off", str, "Printed for the crew.")
NOTICE_DAYS = Setting("order_notice_days", "Days of notice for a customer's request to start or stop service", whole)
COURTESY_DAYS = Setting("courtesy_days", "A courtesy shut-off lasts fewer days than", whole)
INSPECTION_MONTHS = Setting("inspection_months", "Months off after which electric service needs an inspection", whole)
TRIP_FEE = Setting("trip_fee", "Fee for a special trip", str, "The code of a fee.")


@dataclass(frozen=True)
class Workdays:
    """The days on which an order can be carried out."""

    calendar: BusinessCalendar
    weekdays: tuple[str, ...]
    notice_days: int
    today: date

    @classmethod
    def load(cls, kind: str, today: date, *, cause: str = Disconnection.Cause.REQUEST) -> "Workdays":
        if kind not in TURNS_ON + TURNS_OFF:
            return cls(BusinessCalendar.load(), _WORKWEEK, 0, today)
        policy = Policy()
        requested = kind != OrderKind.DISCONNECT or cause == Disconnection.Cause.REQUEST
        notice_days = (policy.optional(NOTICE_DAYS, today) or 0) if requested else 0
        return cls(BusinessCalendar.load(), policy.optional(SWITCHING_DAYS, today) or _WORKWEEK, notice_days, today)

    def first(self, not_before: date = date.min) -> date:
        day = max(not_before, self.today + timedelta(self.notice_days))
        while not (self.calendar.is_open(day) and day_name[day.weekday()] in self.weekdays):
            day += DAY
        return day

    def check(self, day: date, field: str = "scheduled_date") -> None:
        if (first := self.first(day)) != day:
            notice = f", with {count(self.notice_days, 'day')} of notice" if self.notice_days else ""
            days = f"{', '.join(self.weekdays[:-1])} or {self.weekdays[-1]}".removeprefix(" or ")
            rule = f"This work is done on a {days} that is not a holiday{notice}."
            raise BadOrder(f"{rule} The next such day is {long_date(first)}.", field=field)


def start_of(day: date) -> datetime:
    """The `now` for an order that is placed by a rule, at no hour in particular."""
    return datetime.combine(day, time.min, timezone.get_current_timezone())


def check_dates(order: ServiceOrder, today: date) -> None:
    if order.scheduled_date < today:
        raise BadOrder(f"{long_date(order.scheduled_date)} has passed.", field="scheduled_date")
    workdays = Workdays.load(order.kind, today, cause=order.cause)
    if not order.urgent:
        workdays.check(order.scheduled_date)
    if order.kind != OrderKind.COURTESY:
        return
    limit = Policy().optional(COURTESY_DAYS, today)
    if limit is None:
        raise BadOrder("This utility has no courtesy shut-off. Order a disconnection at the customer's request.")
    if order.restore_date is None or not 0 <= (order.restore_date - order.scheduled_date).days < limit:
        raise BadOrder(
            f"Enter the day to turn it on again. A courtesy shut-off lasts fewer than {limit} days.",
            field="restore_date",
        )
    if not order.urgent:
        workdays.check(order.restore_date, "restore_date")


def standing_disconnection(service: Service) -> Disconnection | None:
    """None if the service is on."""
    return service.disconnections.filter(on_date=None).first()


def usual_fee(order: ServiceOrder, policy: Policy) -> str:
    """The code of the fee that completing an order draws, or nothing."""
    if order.kind == OrderKind.OPT_OUT:
        return policy.optional(TRIP_FEE, order.scheduled_date) or ""
    if order.kind not in TURNS_ON or not order.service or not (off := standing_disconnection(order.service)):
        return ""
    if off.cause == Disconnection.Cause.COURTESY:
        limit = policy.optional(COURTESY_DAYS, off.off_date)
        if limit is None or ((order.closed_date or order.scheduled_date) - off.off_date).days < limit:
            return ""
    code = REMOTE_RECONNECTION_FEE if order.remote else RECONNECTION_FEE
    return code if policy.fee(code, order.scheduled_date) else ""


def inspection_needed(service: Service, on: date, policy: Policy) -> str:
    """Why the state must approve before this service is turned on that day, or nothing."""
    months = policy.optional(INSPECTION_MONTHS, on)
    if months is None or service.schedule.commodity != Commodity.ELECTRIC:
        return ""
    off = standing_disconnection(service)
    if off and off.cause == Disconnection.Cause.HAZARD:
        return "It was turned off for damage or a hazard, so it needs the state's inspection first."
    if off and add_months(off.off_date, months) <= on:
        since = long_date(off.off_date)
        return f"It has been off since {since}, {months} months or more, so it needs the state's inspection first."
    return ""
