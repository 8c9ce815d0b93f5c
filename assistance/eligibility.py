"""What a household qualifies for: each program's criteria, as its policy lists them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models.customers import Account
from accounts.models.services import Service
from assistance import terms
from assistance.limits import Criterion, MissingLimits, within_low_income, within_poverty
from assistance.models.certifications import Certification
from assistance.models.enrollments import DISCOUNTS, Enrollment, Program
from assistance.models.grants import Grant
from core.figures import long_date
from core.periods import add_months
from core.refusals import Refusal
from rates.models.schedules import Commodity, CustomerClass
from rates.policy import Policy, Setting

GRANT, WINTER = "grant", "winter"


class NotEligible(Refusal):
    pass


@dataclass(frozen=True)
class Applicant:
    account: Account
    household: Certification
    policy: Policy
    today: date


@dataclass(frozen=True)
class Finding:
    program: str
    name: str
    criteria: list[Criterion]
    # Why nobody can say yet.
    undecided: str = ""

    @property
    def qualifies(self) -> bool:
        return not self.undecided and not self.unmet

    @property
    def unmet(self) -> list[str]:
        return [criterion.text for criterion in self.criteria if not criterion.met]

    def insist(self) -> None:
        if not self.qualifies:
            raise NotEligible(self.undecided or " ".join(self.unmet))


def homes() -> QuerySet[Service]:
    """Residential electric and water services that have not ended."""
    return Service.objects.filter(
        end_date=None,
        schedule__customer_class=CustomerClass.RESIDENTIAL,
        schedule__commodity__in=(Commodity.ELECTRIC, Commodity.WATER),
    )


def home_held_by(customer_id: int) -> Service | None:
    """The customer's newest one, alone or jointly."""
    return homes().filter(account__in=Account.objects.held_by([customer_id])).order_by("start_date").last()


def is_residential(account: Account) -> Criterion:
    met = homes().filter(account=account).exists()
    return Criterion(met, f"The account has {'a' if met else 'no'} residential service.")


def has_no_other_discount(applicant: int, program: str) -> Criterion:
    other = (
        Enrollment.objects.current().filter(customer=applicant, program__in=DISCOUNTS).exclude(program=program).first()
    )
    has = f"already has the {other.get_program_display().lower()}" if other else "has no other discount"
    return Criterion(not other, f"The customer {has}. Each customer may have one.")


def findings(applicant: Applicant) -> list[Finding]:
    """One for each program that the utility offers."""
    policy, today = applicant.policy, applicant.today
    return [
        finding(applicant, program) for program, (offered, _) in _PROGRAMS.items() if policy.optional(offered, today)
    ]


def finding(applicant: Applicant, program: str) -> Finding:
    if program not in _PROGRAMS or not applicant.policy.optional(_PROGRAMS[program][0], applicant.today):
        raise NotEligible("This utility does not offer that program.")
    criteria = _PROGRAMS[program][1]
    name = _name(applicant, program)
    try:
        return Finding(program, name, [*_standing(applicant), *criteria(applicant)])
    except MissingLimits as missing:
        return Finding(program, name, [], str(missing))


def _name(applicant: Applicant, program: str) -> str:
    if program == GRANT:
        return f"{applicant.policy.get(terms.FUND_NAME, applicant.today)} grant"
    if program == Program.BUDGET:
        return "Budget billing at any time"
    return "Winter moratorium" if program == WINTER else Program(program).label


def _standing(applicant: Applicant) -> Iterator[Criterion]:
    household = applicant.household
    if household.renewal_date < applicant.today:
        yield Criterion(False, f"The certification ran out on {long_date(household.renewal_date)}.")
    if household.applicant not in applicant.account.holders:
        yield Criterion(False, "The service is not in the applicant's name.")
    yield is_residential(applicant.account)


def _low_income_home(applicant: Applicant) -> Iterator[Criterion]:
    household = applicant.household
    lives_there = household.is_primary_residence
    yield Criterion(lives_there, f"It is {'' if lives_there else 'not '}the applicant's primary residence.")
    yield within_low_income(household, applicant.policy.get(terms.LOW_INCOME_PERCENT, household.date))


def _grant(applicant: Applicant) -> Iterator[Criterion]:
    yield from _low_income_home(applicant)
    months = applicant.policy.get(terms.GRANT_WAIT_MONTHS, applicant.today)
    same_household = Q(household__in=applicant.account.holders) | Q(account=applicant.account)
    last = Grant.objects.filter(same_household).exclude(status=Grant.Status.LAPSED).order_by("date").last()
    if last and (again := add_months(last.date, months)) > applicant.today:
        had = f"The household had a grant on {long_date(last.date)}"
        yield Criterion(False, f"{had}, and must wait until {long_date(again)}.")
    else:
        yield Criterion(True, f"The household has had no grant in {months} months.")


def _senior(applicant: Applicant) -> Iterator[Criterion]:
    household, least = applicant.household, applicant.policy.get(terms.SENIOR_AGE, applicant.household.date)
    if born := household.birth_date:
        age = household.date.year - born.year - ((household.date.month, household.date.day) < (born.month, born.day))
        yield Criterion(age >= least, f"The applicant was {age} on applying, and must be {least} or older.")
    else:
        yield Criterion(False, f"The applicant gave no date of birth, and must be {least} or older.")
    yield from _low_income_home(applicant)
    yield has_no_other_discount(household.applicant_id, Program.SENIOR)


def _veteran(applicant: Applicant) -> Iterator[Criterion]:
    served = applicant.household.is_veteran
    yield Criterion(served, f"The applicant has {'' if served else 'not '}shown an honorable discharge.")
    yield from _low_income_home(applicant)
    yield has_no_other_discount(applicant.household.applicant_id, Program.VETERAN)


def _under(percent: Setting[Decimal]) -> Callable[[Applicant], Iterator[Criterion]]:
    def criteria(applicant: Applicant) -> Iterator[Criterion]:
        yield within_poverty(applicant.household, applicant.policy.get(percent, applicant.today))

    return criteria


# Each program's setting that turns it on, and its criteria.
_PROGRAMS: dict[str, tuple[Setting[Any], Callable[[Applicant], Iterator[Criterion]]]] = {
    GRANT: (terms.GRANTS, _grant),
    Program.SENIOR: (terms.SENIOR_DISCOUNT, _senior),
    Program.VETERAN: (terms.VETERAN_DISCOUNT, _veteran),
    Program.BUDGET: (terms.BUDGET_BILLING, _under(terms.BUDGET_PERCENT)),
    WINTER: (terms.WINTER_PERCENT, _under(terms.WINTER_PERCENT)),
}
