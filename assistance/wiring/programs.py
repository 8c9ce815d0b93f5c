"""How the programs reach bills, payments, moves, the daily job and `verify`."""

from collections.abc import Sequence
from datetime import date

from accounts.models.customers import Account
from accounts.models.services import Service
from assistance import agency_pledges, certification, discounts, grants, terms
from assistance.budget import bills as budget_bills
from assistance.budget import plans
from assistance.fund import fund_faults
from assistance.giving import on_bills
from assistance.importer import EnrollmentsImporter
from assistance.limits import load_guidelines, load_median_limits
from billing.chart import GL
from billing.drafting.drafts import AFTER_TAX, BEFORE_TAX
from billing.ledger import AFTER_POSTING
from billing.models.moves import Application, MoveOut
from billing.move_hooks import AFTER_MOVE_IN, AFTER_MOVE_OUT, BEFORE_CLOSING_BILL
from billing.payments import STUB_BOXES, StubBox
from billing.prepay.enrollment import PREPAY_BARS
from billing.statements import AFTER_STATEMENT, BEFORE_STATEMENT, ON_STATEMENT
from core.imports.importer import IMPORTERS
from core.routines import DAILY_STEPS, PROOFS, DailyStep, Proof
from rates.pack_loading import PACK_SECTIONS, PackSection


def budget_bars_prepay(account: Account, today: date) -> list[str]:
    return ["The account is on budget billing."] if plans.plans().filter(account=account).exists() else []


def after_move_in(application: Application, services: Sequence[Service], today: date) -> None:
    discounts.follow_moves(today)


def after_move_out(move_out: MoveOut, today: date) -> None:
    discounts.follow_moves(today)


def follow_up(day: date, today: date) -> int:
    """Letters and work items are never back-dated, so a missed day has none of its own."""
    if day != today:
        return 0
    steps = (
        discounts.follow_moves,
        discounts.ask_for_renewals,
        certification.ask_for_renewals,
        plans.question_missed_installments,
    )
    return sum(step(today) for step in steps) + certification.ask_for_missing_limits(today.year - 1, today)


PACK_SECTIONS.add(
    PackSection("poverty_guidelines", load_guidelines), PackSection("median_income_limits", load_median_limits)
)
IMPORTERS.add(EnrollmentsImporter, order=60)

BEFORE_TAX.add(discounts.add_discounts)
AFTER_TAX.add(on_bills.add_donations)
BEFORE_STATEMENT.add(on_bills.lapse_unpaid)
ON_STATEMENT.add(budget_bills.apply_plans, order=30)
AFTER_STATEMENT.add(on_bills.note_donations)
AFTER_POSTING.add(grants.follow_payments, on_bills.follow_payments)
STUB_BOXES.add(StubBox("stub", "Donation", GL.ASSISTANCE_FUND, lambda policy, on: policy.enabled(terms.GRANTS, on)))
PREPAY_BARS.add(budget_bars_prepay)

BEFORE_CLOSING_BILL.add(plans.settle_on_move_out)
AFTER_MOVE_IN.add(after_move_in)
AFTER_MOVE_OUT.add(after_move_out)

DAILY_STEPS.add(
    DailyStep("Grants waiting for a co-pay", lambda day, today: grants.settle_waiting_grants(day)),
    DailyStep("Agencies' pledges", lambda day, today: agency_pledges.follow_pledges(day)),
    DailyStep("Assistance renewals and follow-up", follow_up),
    order=20,
)
PROOFS.add(
    Proof("The assistance fund equals its gifts and grants, and is not overdrawn", fund_faults),
    Proof("Each enrolled account's bills have their discount", discounts.missing_discounts),
)
