"""The reports that make up a month's books."""

from functools import partial

from billing.books import cash, journal, receivables, revenue
from core.duties import Duty
from core.reports import Report

_report = partial(Report, duty=Duty.VIEW_BOOKS, spans_days=True)

TRIAL_BALANCE = _report(
    "trial-balance",
    "Trial balance",
    "The balance of each general-ledger account. With a first day, it is the change since then.",
    ("code", "name", "debit", "credit"),
    journal.trial_balance,
)
FUND_BALANCES = _report(
    "fund-balances",
    "Trial balance by fund",
    "Each fund's own books. With a first day, it is the change since then.",
    ("fund", "code", "name", "debit", "credit"),
    journal.fund_trial_balance,
)
JOURNAL = _report(
    "journal",
    "Journal by fund",
    "For the general ledger: a balanced entry for each day, fund and kind of posting.",
    ("date", "fund", "source", "code", "name", "debit", "credit"),
    journal.journal,
)
AGED = _report(
    "aged-receivables",
    "Aged receivables",
    "What each account owes on the last day, by how long it has been past due.",
    receivables.AGED_COLUMNS,
    receivables.aged_receivables,
    as_of_a_day=True,
)
REVENUE = _report(
    "revenue",
    "Revenue and usage by schedule",
    "Service revenue, before taxes and discounts. A cancelled bill comes off on the day that it was cancelled.",
    revenue.REVENUE_COLUMNS,
    revenue.revenue_by_schedule,
)
TAXES = _report(
    "taxes", "Taxes billed", "Each tax, and the charges that it was levied on.", revenue.TAX_COLUMNS, revenue.taxes
)
DEPOSITS = _report(
    "deposits-held",
    "Deposits held",
    "What the ledger holds on deposit for each account.",
    receivables.DEPOSIT_COLUMNS,
    receivables.deposits_held,
)
CASH = _report(
    "cash",
    "Cash by day",
    "Money in by tender, and money out, to tie to the bank's statement.",
    cash.CASH_COLUMNS,
    cash.cash_by_day,
)
FEES = _report(
    "fees",
    "Fees",
    "Each fee charged between bills or on an invoice, unless it was waived or reversed.",
    receivables.FEE_COLUMNS,
    receivables.fees,
    duty=Duty.VIEW,
)

# Those that are read as of a month's last day, and those that cover its days.
POSITIONS = (TRIAL_BALANCE, FUND_BALANCES, AGED)
MOVEMENTS = (JOURNAL, REVENUE, TAXES, CASH, DEPOSITS, FEES)
