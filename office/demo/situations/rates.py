from datetime import date
from decimal import Decimal

from core.money import usd
from core.periods import add_months, month_of
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.drafts import raise_schedules
from rates.models.schedules import CustomerClass, Schedule
from rates.pricing.engine import price
from rates.pricing.lines import sum_of
from rates.pricing.values import Quantities
from rates.tariffs import RateBook
from rates.vendor_totals import record_vendor_total


@story()
def next_years_rates(town: Town) -> Story:
    """Next year's residential rates wait as drafts, ready for a rate study."""
    yield town.today
    in_use = Schedule.objects.filter(customer_class=CustomerClass.RESIDENTIAL, services__isnull=False).distinct()
    raise_schedules(in_use[:3], Decimal("4.5"), date(town.today.year + 1, 1, 1))


@story()
def charging_vendor_reports(town: Town) -> Story:
    """The charging vendor's totals agree with the tariff, but for last month's."""
    yield town.today
    for schedule in Schedule.objects.filter(vendor_billed=True):
        tariff = RateBook().tariff(schedule.pk)
        for back in (3, 2, 1):
            month = month_of(add_months(town.today, -back))
            if tariff.version_on(month.start):
                sessions = town.random.randint(20, 60)
                usage = Decimal(sessions * town.random.randint(12, 20))
                due = sum_of(price(tariff, month, Quantities(usage=usage, sessions=Decimal(sessions))))
                charged = usd(due - (7 if back == 1 else 0))
                record_vendor_total(
                    schedule, month.start, sessions=sessions, usage=usage, charged=charged, today=town.today
                )
