from accounts.desk import ACTIONS, Action, Group
from billing import bill_reports, proofs
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS, Report
from core.routines import PROOFS, Proof

MENU.add(MenuItem(Section.BILLING, "Bills", "billing:bills"), order=30)
ACTIONS.add(
    Action(Group.MONEY, "Bill history", "billing:account-bills"),
    Action(Group.MONEY, "Ledger", "billing:account-ledger"),
    order=10,
)
REPORTS.add(
    Report(
        "bills",
        "Bills",
        "Every posted bill that has not been cancelled.",
        ("account", "date", "due_date", "new_charges", "balance", "amount_due", "estimated", "document", "kind"),
        bill_reports.bill_rows,
        spans_days=True,
    ),
    Report(
        "balances",
        "Balances",
        "Each account's balance, and how much of it is past due.",
        ("account", "name", "balance", "past_due"),
        bill_reports.balance_rows,
    ),
    order=10,
)
PROOFS.add(
    Proof("Each bill equals its lines and its ledger entries", proofs.bills_add_up),
    Proof("Each bill's balance is what the ledger then held", proofs.balances_follow_the_ledger),
    Proof("Each reversal mirrors its entry, and only cancelled bills are reversed", proofs.reversals_mirror),
    Proof("Each payment equals its ledger entry", proofs.payments_match),
    Proof("No day of service is billed twice", proofs.no_day_billed_twice),
    order=10,
)
