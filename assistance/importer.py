"""Enrollments from the former system. They count as certified until their first renewal here."""

from functools import cached_property

from accounts.importers.lookup import ACCOUNT, find_numbered
from accounts.models.customers import Account
from assistance import terms
from assistance.budget.plans import defer_opening_balance, suggested_installment
from assistance.enrolling import enroll
from assistance.models.enrollments import DISCOUNTS, Enrollment, Program
from core.imports.importer import Importer
from core.periods import add_months
from core.tables import Column, Row, cells
from rates.policy import Policy

PROGRAM = Column(
    "program",
    cells.choice(
        {program.value: program for program in Program},
        senior_discount=Program.SENIOR,
        veteran_discount=Program.VETERAN,
        operation_round_up=Program.ROUND_UP,
        monthly_pledge=Program.MONTHLY_GIFT,
        budget_billing=Program.BUDGET,
    ),
    required=True,
    synonyms=("plan", "program name"),
    help="Senior, veteran, round-up, monthly-gift or budget.",
)
START = Column("start", cells.day, required=True, synonyms=("start date", "since", "enrolled", "effective date"))
AMOUNT = Column(
    "amount",
    cells.amount,
    synonyms=("monthly amount", "installment", "budget amount"),
    help="The monthly pledge or budget installment. Without it, an installment is estimated from usage.",
)
RENEWAL = Column("renewal", cells.day, synonyms=("renewal date",), help="For a discount. A year from today if blank.")


class EnrollmentsImporter(Importer):
    kind = "enrollments"
    title = "Enrollments"
    description = "Discounts, Round Up, monthly pledges and budget billing from the former system."
    columns = (ACCOUNT, PROGRAM, START, AMOUNT, RENEWAL)

    def load(self, rows: list[Row]) -> None:
        for row, account in find_numbered(rows, ACCOUNT, Account.objects.all()):
            if account.enrollments.filter(program=row[PROGRAM], start_date=row[START]).exists():
                self.tally.skip(row)
                continue
            with self.attempt(row):
                enrollment = enroll(self._enrollment(row, account), self.today, self._policy)
                if enrollment.program == Program.BUDGET:
                    defer_opening_balance(enrollment, self.today)

    @cached_property
    def _policy(self) -> Policy:
        return Policy()

    def _enrollment(self, row: Row, account: Account) -> Enrollment:
        program = row[PROGRAM]
        enrollment = Enrollment(
            account=account, customer_id=account.customer_id, program=program, start_date=row[START]
        )
        enrollment.amount = row.get(AMOUNT)
        if program == Program.BUDGET and enrollment.amount is None:
            enrollment.amount = suggested_installment(account, self.today)
        if program in DISCOUNTS:
            months = self._policy.optional(terms.CERTIFICATION_MONTHS, self.today) or 0
            enrollment.renewal_date = row.get(RENEWAL) or add_months(self.today, months)
        return enrollment
