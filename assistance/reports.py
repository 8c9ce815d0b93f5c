"""Who could be helped, and who was."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.db.models.functions import ExtractYear

from assistance.certification import current_certification
from assistance.eligibility import WINTER, Applicant, findings
from assistance.models.enrollments import DISCOUNTS
from assistance.models.grants import AgencyPledge, Grant
from billing.balances import accounts_owing, each_standing
from billing.models.bills import BillLine
from core.money import money_sum, usd
from core.reports import Asked
from rates.policy import Policy
from rates.pricing.values import LineKind

Rows = Iterator[Sequence[object]]


def outreach_rows(asked: Asked) -> Rows:
    """Past-due households that we know to be in need, and what they lack."""
    known = (
        Q(customer__certifications__isnull=False)
        | Q(joint_holders__customer__certifications__isnull=False)
        | Q(customer__enrollments__program__in=DISCOUNTS)
        | Q(agency_pledges__isnull=False)
    )
    accounts = accounts_owing(asked.today).filter(known, closed_date=None).distinct().select_related("customer")
    policy = Policy()
    for account, standing in each_standing(accounts, asked.today):
        if not standing.past_due:
            continue
        lacks = ["A current income certification"]
        if household := current_certification(account, asked.today):
            has = {WINTER, *account.enrollments.current().values_list("program", flat=True)}
            found = findings(Applicant(account, household, policy, asked.today))
            lacks = [each.name for each in found if each.qualifies and each.program not in has]
        if lacks:
            yield account.number, account.customer.name, account.customer.phone, standing.past_due, "; ".join(lacks)


def yearly_rows(asked: Asked) -> Rows:
    """Households and dollars, by calendar year and program."""
    discounts = BillLine.objects.filter(kind=LineKind.DISCOUNT, bill__cancellation=None)
    sources: list[tuple[str, QuerySet[Any], str, str, str]] = [
        ("Grants", Grant.objects.filter(status=Grant.Status.POSTED), "entry__date", "account__customer", "amount"),
        *(
            (name, discounts.filter(description__startswith=name), "bill__date", "bill__account__customer", "amount")
            for name in (str(program.label) for program in DISCOUNTS)
        ),
        ("Outside agencies", AgencyPledge.objects.all(), "payment__date", "account__customer", "payment__amount"),
    ]
    found = []
    for name, rows, day, household, amount in sources:
        years = rows.filter(**{f"{day}__range": (asked.period.start, asked.today)}).order_by()
        sums = years.values(year=ExtractYear(day)).annotate(
            served=Count(household, distinct=True), sum=money_sum(amount)
        )
        found += [(str(row["year"]), name, row["served"], abs(usd(row["sum"]))) for row in sums]
    return iter(sorted(found))
