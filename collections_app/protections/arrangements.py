"""Agreeing a payment arrangement."""

from collections.abc import Sequence
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.customers import Account
from billing.approvals import refuse_own_account
from billing.models.bills import Bill
from billing.models.corrections import Cause
from billing.moves import carry_on_everywhere
from collections_app.arrears import ledger_mark
from collections_app.cases import Case, locked_case
from collections_app.models.arrangements import Arrangement, Installment
from collections_app.protections.installments import schedule
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from collections_app.terms import NOTICE_OUTLIVES_ARRANGEMENT
from core.duties import Duty, may
from core.figures import count, long_date
from core.money import ZERO, Money, dollars
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy, Setting, flag, whole

MONTHS = Setting("arrangement_months", "Longest payment arrangement without a manager, in months", whole)
UNDERBILLING_CONSENT = Setting(
    "underbilling_needs_consent",
    "Only the general manager may spread an underbilling that is not yet past due",
    flag,
)


class BadArrangement(Refusal):
    pass


@transaction.atomic
def arrange(
    account: Account, amount: Money, months: int, first_date: date, today: date, *, by: User, key: str, note: str = ""
) -> Arrangement:
    """It takes the place of any ordinary arrangement that stands."""
    case = locked_case(account.pk, today)
    if earlier := Arrangement.objects.filter(key=key).first():
        return earlier
    refuse_own_account(by, account)
    if case.arrangement and case.arrangement.kind != Arrangement.Kind.ORDINARY:
        raise BadArrangement(f"The {case.arrangement.get_kind_display().lower()} stands, and the law sets its terms.")
    if amount > case.standing.owed:
        raise BadArrangement(f"Only {dollars(max(case.standing.owed, ZERO))} is owed.", field="amount")
    if amount <= ZERO or amount < case.collectible:
        raise BadArrangement(f"It must cover the {dollars(case.collectible)} that is past due.", field="amount")
    if months < 1:
        raise BadArrangement("There must be at least one installment.", field="months")
    if months > (usual := Policy().get(MONTHS, today)) and not may(by, Duty.APPROVE):
        raise BadArrangement(f"Only a manager may agree to more than {count(usual, 'month')}.", field="months")
    if amount > case.collectible and not may(by, Duty.AUTHORIZE) and _owes_for_our_error(case):
        raise BadArrangement(
            "Only the general manager may spread a corrected bill that is not yet past due.", field="amount"
        )
    arrangement = Arrangement(key=key, amount=amount, first_date=first_date, note=note)
    return start(arrangement, schedule(amount, first_date, range(months)), case)


def _owes_for_our_error(case: Case) -> bool:
    """Once an underbilling is past due it is like any other debt, for which the customer is to be offered a plan."""
    not_yet_due = [debt.bill_id for debt in case.standing.debts if debt.bill_id and not debt.is_past_due(case.today)]
    underbilled = Bill.objects.filter(
        pk__in=not_yet_due,
        replaces__cancellation__correction__cause=Cause.ERROR,
        replaces__cancellation__correction__difference__gt=ZERO,
        replaces__cancellation__correction__waived=False,
    )
    return Policy().enabled(UNDERBILLING_CONSENT, case.today) and underbilled.exists()


def start(arrangement: Arrangement, installments: Sequence[Installment], case: Case) -> Arrangement:
    """Store an arrangement of any kind, confirm it in writing and stop any disconnection. The account is locked."""
    today = case.today
    if case.prepaid:
        raise BadArrangement("PrePay accounts cannot have a payment arrangement.")
    if not today <= arrangement.first_date <= (latest := add_months(today, 1)):
        raise BadArrangement(f"The first payment must be due from today to {long_date(latest)}.", field="first_date")
    if case.arrangement:
        end(case.arrangement, Arrangement.Status.REPLACED, today, "A new one was agreed.")
    arrangement.account, arrangement.date, arrangement.ledger_mark = case.account, today, ledger_mark(case.standing)
    arrangement.save()
    add_installments(arrangement, installments)
    send_agreement(arrangement, today, former=not case.services)
    withdraw_barred_orders(today, [case.account.pk])
    if not case.services:
        # An application for new service may have been waiting on this.
        carry_on_everywhere(today)
    return arrangement


def add_installments(arrangement: Arrangement, installments: Sequence[Installment]) -> None:
    for installment in installments:
        installment.arrangement = arrangement
    Installment.objects.bulk_create(installments)


def end(arrangement: Arrangement, status: Arrangement.Status, on: date, outcome: str = "") -> None:
    arrangement.status, arrangement.ended_date, arrangement.outcome = status, max(on, arrangement.date), outcome
    arrangement.save()


def agreement_key(arrangement: Arrangement) -> str:
    return f"agreement:{arrangement.pk}:{arrangement.respread_date or arrangement.date}"


def send_agreement(arrangement: Arrangement, today: date, *, former: bool = False) -> None:
    context = {
        "arrangement": arrangement,
        "installments": Installment.objects.filter(arrangement=arrangement, due_date__gte=today),
        "former": former,
        "no_new_notice": Policy().enabled(NOTICE_OUTLIVES_ARRANGEMENT, today),
    }
    send_letter(
        arrangement.account,
        "documents/arrangement.html",
        context,
        kind="agreement",
        title=f"Your {arrangement.get_kind_display().lower()}",
        on=today,
        key=agreement_key(arrangement),
        channel=preferred_channel(arrangement.account),
    )
