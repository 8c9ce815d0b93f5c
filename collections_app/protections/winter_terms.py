"""The winter moratorium's settings, its season and its arithmetic."""

from datetime import date

from accounts.models.services import Service
from collections_app.yearly import yearly_day
from core.figures import count, number
from core.money import Money, usd
from rates.models.schedules import Commodity, CustomerClass
from rates.policy import Policy, Setting, decimal, flag, whole

MORATORIUM = Setting("winter_moratorium", "The winter moratorium applies", flag)
FIRST_DAY = Setting("winter_first_day", "First day of the winter moratorium", yearly_day)
LAST_DAY = Setting("winter_last_day", "Last day of the winter moratorium", yearly_day)
CLEAR_BY = Setting("winter_clear_by", "Day by which a winter plan clears the account", yearly_day)
CLAIM_DAYS = Setting(
    "winter_claim_business_days",
    "Business days after a notice in which to claim the winter moratorium",
    whole,
    "Notices print it. A later claim is still taken.",
)
INCOME_PERCENT = Setting("winter_plan_percent", "Percent of monthly income that a winter plan may ask", decimal)
ARREARS_MONTHS = Setting("winter_arrears_months", "A winter plan may add the arrears divided by", whole)


def may_heat_a_home(service: Service) -> bool:
    schedule = service.schedule
    return schedule.commodity == Commodity.ELECTRIC and schedule.customer_class == CustomerClass.RESIDENTIAL


def season(policy: Policy, on: date) -> tuple[date, date]:
    """The first and last days of the season that is under way, or else of the next."""
    last = policy.get(LAST_DAY, on).on_or_after(on)
    return policy.get(FIRST_DAY, on).on_or_before(last), last


def most_required(monthly_income: Money, arrears: Money, policy: Policy, on: date) -> Money:
    of_income = monthly_income.amount * policy.get(INCOME_PERCENT, on) / 100
    return usd(of_income + arrears.amount / policy.get(ARREARS_MONTHS, on))


def rights_and_duties(policy: Policy, on: date) -> str:
    return (
        f"From {policy.get(FIRST_DAY, on)} through {policy.get(LAST_DAY, on)}, a low-income household can keep its "
        f"electric heat on. Tell us within {count(policy.get(CLAIM_DAYS, on), 'business day')} of this notice "
        "(you keep the right if you are late); have your income certified; "
        "apply for energy and weatherization assistance, and "
        f"pass any payment to us; keep to a plan that clears your account by {policy.get(CLEAR_BY, on)}; and agree to "
        f"pay even if you move. In winter the plan asks at most {number(policy.get(INCOME_PERCENT, on))}% of your "
        f"monthly income plus 1/{policy.get(ARREARS_MONTHS, on)} of your arrears."
    )
