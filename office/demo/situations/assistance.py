from datetime import date, timedelta

from accounts.models.customers import Account
from assistance import terms
from assistance.agency_pledges import record_pledge
from assistance.budget import plans
from assistance.certification import certify
from assistance.decisions import approve
from assistance.eligibility import GRANT, Applicant
from assistance.enrolling import enroll
from assistance.giving.gifts import record_gift
from assistance.models.certifications import Certification
from assistance.models.donations import OneTimeGift
from assistance.models.enrollments import Enrollment, Program
from assistance.models.grants import AgencyPledge, Grant
from assistance.models.limits import MedianIncomeLimit, PovertyGuideline
from core.duties import Role
from core.money import usd
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.samples import SAMPLE


def _certified(town: Town, account: Account, size: int, income: int, born: date | None = None) -> Applicant:
    _borrow_limits(town.day.year - 1)
    household = Certification(key=f"demo:{account.pk}", account=account, applicant=account.customer, date=town.day)
    household.household_size, household.income, household.birth_date = size, usd(income), born
    return Applicant(account, certify(household, [], town.day), town.policy, town.day)


def _borrow_limits(year: int) -> None:
    """The demo has to load in any year."""
    for table in (PovertyGuideline, MedianIncomeLimit):
        if not table.objects.filter(year=year).exists():
            latest = table.objects.latest("year")
            latest.pk, latest.year, latest.citation, latest._state.adding = None, year, SAMPLE, True
            latest.save()


@story(needs=terms.GRANTS)
def gives(town: Town) -> None:
    """A household that rounds up its bills and pledges $5 a month."""
    account = town.take()
    for program, amount in ((Program.ROUND_UP, None), (Program.MONTHLY_GIFT, usd(5))):
        giving = Enrollment(
            account=account, customer=account.customer, program=program, start_date=town.day, amount=amount
        )
        enroll(giving, town.day)
    club = {"donor": "Sample Valley Quilters", "address": "1 Sample Street\nNewport, WA 99156", "reference": "1042"}
    record_gift(OneTimeGift(key="demo", date=town.day, amount=usd(1500), **club), town.day)


@story(needs=terms.SENIOR_DISCOUNT)
def has_a_senior_discount(town: Town) -> None:
    """A retired couple with the senior discount."""
    account = town.take()
    approve(_certified(town, account, 2, 34_800, date(town.day.year - 74, 3, 9)), Program.SENIOR, town.staff(Role.CSR))


@story(needs=terms.BUDGET_BILLING)
def is_on_budget_billing(town: Town) -> None:
    """A low-income household on budget billing."""
    account = town.take()
    _certified(town, account, 4, 38_000)
    plans.join(account, plans.suggested_installment(account, town.day) or usd(120), town.day)


@story(needs=terms.GRANTS)
def had_a_grant(town: Town) -> Story:
    """A household that fell behind, paid its co-pay and had a grant."""
    account = town.take()
    town.stop_paying(account)
    yield town.bill_dates[1] + timedelta(days=4)
    approve(_certified(town, account, 3, 41_500), GRANT, town.staff(Role.CSR))
    yield town.day + timedelta(days=3)
    town.pay(account, Grant.objects.get(account=account).copay)
    town.resume_paying(account)


@story(needs=terms.GRANTS)
def could_be_helped(town: Town) -> Story:
    """A certified household that is behind, with an agency's pledge, and qualifies for more."""
    account = town.take()
    yield town.bill_dates[-2]
    town.stop_paying(account)
    yield town.today
    _certified(town, account, 1, 17_900, date(town.day.year - 68, 8, 2))
    pledge = AgencyPledge(key="demo", account=account, agency="Sample Community Action", amount=usd(75), date=town.day)
    pledge.expected_date = town.day + timedelta(days=21)
    record_pledge(pledge)
