"""What a story knows of the town, and what it may ask of it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time
from itertools import count
from random import Random

from django.contrib.auth.models import User
from django.utils import timezone

from accounts.models.customers import Account, Customer
from accounts.models.services import Service
from billing.balances import standing
from billing.models.payments import Method, Payment
from billing.payments import record_payments
from core.business_days import BusinessCalendar
from core.duties import Role
from core.money import ZERO, Money
from core.periods import add_months
from office.demo.names import Names
from office.demo.plans import TownPlan
from office.demo.settling import Settler
from rates.models.schedules import Commodity, CustomerClass, Schedule
from rates.policy import Policy

POSTED_MONTHS = 4
# Reads come in before any month's last business day.
LATEST_READ_DAY = 24


class NoSuchAccount(Exception):
    """The town has no account of the kind that a story wants, or no room for one. The story is left out."""


class Town:
    def __init__(self, plan: TownPlan, today: date, *, room: int) -> None:
        self.plan, self.today = plan, today
        self.random = Random(0)
        self.policy = Policy()
        self.calendar = BusinessCalendar.load()
        this_months_read = today.replace(day=min(today.day, LATEST_READ_DAY))
        self.first_day, *self.read_dates = (
            add_months(this_months_read, -ago) for ago in range(POSTED_MONTHS + 1, -1, -1)
        )
        # One fewer than the read dates: this month's reads are still to be billed.
        self.bill_dates = [self.calendar.last_of_month(day) for day in self.read_dates[:-1]]
        self.day = self.first_day
        self.names = Names(plan, self.random)
        self.settler = Settler(self.names, self.random, self.first_day)
        # The accounts that stories have taken, and how many they may take.
        self.taken: list[Account] = []
        self.room = room
        self.unread_service_ids: set[int] = set()
        self.unpaying_account_ids: set[int] = set()
        self._payments = count(1)

    @property
    def now(self) -> datetime:
        """Mid-morning on the day being played."""
        return datetime.combine(self.day, time(10), timezone.get_current_timezone())

    def take(
        self,
        customer_class: CustomerClass = CustomerClass.RESIDENTIAL,
        commodity: Commodity | None = None,
        *,
        where: Callable[[Schedule], object] = lambda schedule: True,
        email: bool = False,
        twice: bool = False,
    ) -> Account:
        """A new account, with usage history, that no other story uses. It is of the plainest kind that fits.

        With `twice`, it has two of that kind's first service.
        """
        for kind in self.plan.kinds if len(self.taken) < self.room else ():
            schedule = kind.services[0].schedule
            if (
                schedule.customer_class == customer_class
                and commodity in (None, schedule.commodity)
                and where(schedule)
            ):
                services = [kind.services[0]] * 2 if twice else kind.services
                self.taken += self.settler.settle([replace(kind, services=services)], email=email)
                return Account.objects.get(pk=self.taken[-1].pk)
        raise NoSuchAccount

    def service(self, account: Account) -> Service:
        return account.services.earliest("id")

    def staff(self, role: Role) -> User:
        return User.objects.get(username=role.value)

    def stranger(self) -> Customer:
        """An invented person, not yet saved."""
        return self.names.customer()

    def address(self) -> dict[str, str]:
        return self.names.address()

    def stop_reading(self, service: Service) -> None:
        self.unread_service_ids.add(service.pk)

    def resume_reading(self, service: Service) -> None:
        self.unread_service_ids.discard(service.pk)

    def stop_paying(self, account: Account) -> None:
        self.unpaying_account_ids.add(account.pk)

    def resume_paying(self, account: Account) -> None:
        self.unpaying_account_ids.discard(account.pk)

    def pay(self, account: Account, amount: Money | None = None) -> Payment | None:
        """Pay now, by check: `amount`, or else all that is owed, if anything is."""
        amount = standing(account, self.day).owed if amount is None else amount
        if amount <= ZERO:
            return None
        return record_payments([self.payment(account.pk, amount, Method.CHECK)], self.day)[0]

    def payment(self, account_id: int, amount: Money, method: Method) -> Payment:
        reference = str(self.random.randint(1001, 4999)) if method == Method.CHECK else ""
        key = f"demo:{next(self._payments)}"
        return Payment(key=key, account_id=account_id, date=self.day, amount=amount, method=method, reference=reference)
