"""Brings invented accounts over from an imaginary former system, with their usage history."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import count, pairwise
from random import Random

from accounts.models.contracts import Contract
from accounts.models.customers import Account, Customer
from accounts.models.meters import Installation, Meter, PastUsage
from accounts.models.services import Premises, Service
from core.money import usd
from core.periods import DAY, Period, add_months
from office.demo.habits import Habit
from office.demo.names import Names
from office.demo.plans import Kind
from rates.models.schedules import Commodity

HISTORY_MONTHS = 13
EMAILED_SHARE = 0.4


class Settler:
    def __init__(self, names: Names, random: Random, first_day: date) -> None:
        self.names, self.random, self.first_day = names, random, first_day
        # By service id.
        self.habits: dict[int, Habit] = {}
        self._account_numbers, self._meter_numbers = count(100_001), count(700_001)

    def settle(self, kinds: Sequence[Kind], *, email: bool | None = None) -> list[Account]:
        """An account of each kind given, in a fixed number of queries."""
        customers = Customer.objects.bulk_create(map(self._customer, kinds))
        pairs = list(zip(kinds, customers, strict=True))
        places = Premises.objects.bulk_create(self._premises(kind, customer) for kind, customer in pairs)
        accounts = Account.objects.bulk_create(
            self._account(customer, place, email) for customer, place in zip(customers, places, strict=True)
        )
        planned = [
            (self._service(account, place, habit), habit)
            for kind, account, place in zip(kinds, accounts, places, strict=True)
            for habit in (Habit.invent(plan, self.random) for plan in kind.services)
        ]
        Service.objects.bulk_create(service for service, _ in planned)
        Contract.objects.bulk_create(self._contract(each) for each, _ in planned if each.schedule.needs_contract)
        metered = [(service, habit) for service, habit in planned if habit.plan.usage]
        self.habits.update((service.pk, habit) for service, habit in metered)
        installations = [self._installation(service, habit) for service, habit in metered]
        Meter.objects.bulk_create(each.meter for each in installations)
        Installation.objects.bulk_create(installations)
        PastUsage.objects.bulk_create(row for service, habit in metered for row in self._history(service, habit))
        return accounts

    def _customer(self, kind: Kind) -> Customer:
        customer = self.names.customer(business=kind.is_business, trades=kind.trades)
        if any(plan.schedule.needs_tribal_exemption for plan in kind.services):
            customer.tribal_exemption_date = add_months(self.first_day, -HISTORY_MONTHS)
        return customer

    def _premises(self, kind: Kind, owner: Customer) -> Premises:
        system_id = next(filter(None, (plan.schedule.water_system_id for plan in kind.services)), None)
        system_id = kind.water_system.pk if kind.water_system else system_id
        return Premises(owner=owner, water_system_id=system_id, **self.names.address(kind.cities))

    def _account(self, customer: Customer, place: Premises, email: bool | None) -> Account:
        return Account(
            number=str(next(self._account_numbers)),
            customer=customer,
            bill_by_email=self.random.random() < EMAILED_SHARE if email is None else email,
            opened_date=self.first_day - DAY * self.random.randint(800, 5000),
            **{name: getattr(place, name) for name in ("street", "city", "state", "zip")},
        )

    def _service(self, account: Account, place: Premises, habit: Habit) -> Service:
        schedule, billed_through = habit.plan.schedule, self.first_day
        if schedule.billing_month:
            billed_through = add_months(billed_through, -((billed_through.month - schedule.billing_month) % 12))
        return Service(
            account=account,
            premises=place,
            schedule=schedule,
            start_date=account.opened_date,
            converted_date=billed_through,
            **habit.plan.attributes,
        )

    def _contract(self, service: Service) -> Contract:
        return Contract(
            service=service,
            start_date=service.start_date,
            end_date=add_months(self.first_day, 60),
            approved_date=service.start_date,
            reimbursement_date=service.start_date if service.schedule.needs_cost_agreement else None,
            monthly_minimum=usd(5000),
            contract_kw=service.forecast_kw or service.kva,
            collateral=usd(100_000),
            collateral_form="Letter of credit",
        )

    def _installation(self, service: Service, habit: Habit) -> Installation:
        plan = habit.plan
        is_electric = plan.schedule.commodity == Commodity.ELECTRIC
        number = f"{'E' if is_electric else 'W'}{next(self._meter_numbers)}"
        return Installation(
            service=service,
            meter=Meter(number=number, dials=plan.dials, remote_switch=is_electric and plan.multiplier == 1),
            multiplier=plan.multiplier,
            installed_date=service.converted_date or self.first_day,
            initial_read=Decimal(self.random.randrange(10**plan.dials // 10, 10**plan.dials // 2)),
            initial_kvarh=Decimal(0) if plan.power_factor else None,
        )

    def _history(self, service: Service, habit: Habit) -> Iterator[PastUsage]:
        months_ago = (12, 0) if service.schedule.billing_month else range(HISTORY_MONTHS, -1, -1)
        for start, end in pairwise(add_months(service.converted_date or self.first_day, -ago) for ago in months_ago):
            use = habit.use(Period(start, end), self.random)
            yield PastUsage(service=service, start_date=start, end_date=end, usage=use.usage, kw=use.kw)
