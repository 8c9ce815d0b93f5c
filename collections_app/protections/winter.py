"""The winter moratorium: the claim, its checklist and its plan."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import TextChoices

from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.customers import Account
from assistance.certification import current_certification
from assistance.limits import Criterion, within_poverty
from assistance.terms import WINTER_PERCENT
from collections_app.cases import Case, locked_case
from collections_app.models.arrangements import Arrangement
from collections_app.models.protections import WinterClaim
from collections_app.protections import winter_terms
from collections_app.protections.arrangements import start
from collections_app.protections.installments import months_through, schedule
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from collections_app.terms import Terms
from core.figures import long_date
from core.money import ZERO, Money, dollars
from core.refusals import Refusal
from rates.policy import Policy


class BadClaim(Refusal):
    pass


class Undertaking(TextChoices):
    ASSISTANCE = "assistance", "Has applied for energy assistance"
    WEATHERIZATION = "weatherization", "Has applied for weatherization assistance, where it is offered"
    PASS_ON = "pass-on", "Will pay any energy assistance to the utility"
    PAY_AFTER_MOVING = "moving", "Agrees to pay all that is owed, even after moving"


class Ground(TextChoices):
    INCOME = "income", "The certified income is above the limit"
    NO_HEAT = "heat", "The service does not heat the customer's home"
    PAPERS = "papers", "The statement was not returned, or its undertakings were refused"


@dataclass(frozen=True)
class Statement:
    """The signed statement, and the plan that was agreed on it."""

    signed_by: str
    undertakings: Collection[str]
    arrears: Money
    first_date: date
    # None for the most that may be required.
    monthly: Money | None = None
    volunteered: bool = False


def current_claim(case: Case) -> WinterClaim | None:
    return next((each for each in reversed(case.winter_claims) if case.today <= each.season_last_date), None)


def income_test(account: Account, today: date) -> Criterion | None:
    """None until the household's income has been certified."""
    certification = current_certification(account, today)
    return within_poverty(certification, Policy().get(WINTER_PERCENT, today)) if certification else None


@transaction.atomic
def claim_moratorium(account: Account, today: date) -> WinterClaim:
    """The customer's word is enough, however late. It protects until the claim is denied or the plan broken."""
    case, policy = locked_case(account.pk, today), Policy()
    if not policy.enabled(winter_terms.MORATORIUM, today) or not any(map(winter_terms.may_heat_a_home, case.services)):
        raise BadClaim("The moratorium is for residential electric heat.")
    if claim := current_claim(case):
        return claim
    first, last = winter_terms.season(policy, today)
    claim = WinterClaim.objects.create(account=account, date=today, season_start_date=first, season_last_date=last)
    withdraw_barred_orders(today, [account.pk])
    return claim


@transaction.atomic
def start_winter_plan(account: Account, statement: Statement, today: date) -> Arrangement:
    case, policy = locked_case(account.pk, today), Policy()
    claim = _pending_claim(case)
    if today < claim.season_start_date:
        raise BadClaim(f"The plan can start from {long_date(claim.season_start_date)}.")
    claim.monthly_income, claim.arrears = _certified_income(account, today), statement.arrears
    if missing := [each.label for each in Undertaking if each not in statement.undertakings]:
        raise BadClaim(f"The statement must also say: {missing[0].lower()}.", field="undertakings")
    if statement.arrears > case.collectible:
        raise BadClaim(f"Only {dollars(case.collectible)} is past due.", field="arrears")
    most = winter_terms.most_required(claim.monthly_income, statement.arrears, policy, today)
    monthly = most if statement.monthly is None else statement.monthly
    if monthly > most and not statement.volunteered:
        raise BadClaim(f"At most {dollars(most)} a month may be required.", field="monthly")
    clear_by = policy.get(winter_terms.CLEAR_BY, today).on_or_after(claim.season_last_date)
    plan = Arrangement(
        key=f"winter:{claim.pk}",
        kind=Arrangement.Kind.WINTER,
        amount=max(case.collectible, ZERO),
        first_date=statement.first_date,
        monthly_limit=monthly,
        limit_date=claim.season_last_date,
    )
    months = range(months_through(statement.first_date, clear_by))
    claim.plan = start(plan, schedule(plan.amount, statement.first_date, months), case)
    claim.certified_by = statement.signed_by
    claim.save()
    return plan


@transaction.atomic
def deny_claim(account: Account, ground: Ground, detail: str, today: date) -> None:
    """Only on a ground that the law gives, and in writing."""
    claim = _pending_claim(locked_case(account.pk, today))
    if ground == Ground.INCOME and ((test := income_test(account, today)) is None or test.met):
        raise BadClaim("No certification shows an income above the limit.", field="ground")
    last_day = Terms().business_days_after(claim.date, winter_terms.CLAIM_DAYS) or claim.date
    if ground == Ground.PAPERS and today <= last_day:
        raise BadClaim(f"The customer has through {long_date(last_day)} to return it.", field="ground")
    claim.denied_date, claim.denial = today, f"{ground.label}. {detail}".strip()
    claim.save()
    send_letter(
        account,
        "documents/winter_denied.html",
        {"claim": claim},
        kind="letter",
        title="Your claim to winter protection",
        on=today,
        key=f"winter-denied:{claim.pk}",
        channel=preferred_channel(account),
    )


def _pending_claim(case: Case) -> WinterClaim:
    claim = current_claim(case)
    if claim is None or claim.plan_id:
        raise BadClaim("No claim is waiting to be decided.")
    return claim


def _certified_income(account: Account, today: date) -> Money:
    certification, test = current_certification(account, today), income_test(account, today)
    if certification is None or test is None:
        raise BadClaim("The household's income must be certified first.")
    if not test.met:
        raise BadClaim(test.text)
    return certification.monthly_income
