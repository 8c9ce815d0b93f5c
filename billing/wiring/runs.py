from datetime import timedelta

from django.http import HttpRequest

from accounts.desk import FLAGS, Flag
from accounts.models.customers import Account
from billing import bill_reports
from billing.models.runs import BillingRun, Outcome
from billing.statements import AFTER_STATEMENT
from billing.tasks import resume_stalled_runs, send_outside_a_run, send_unsent_bills
from billing.watch import flag_repeated_estimates
from core.jobs import schedule
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS, Report


def held_flags(request: HttpRequest, account: Account) -> list[Flag]:
    held = account.run_items.filter(run__in=BillingRun.objects.values("pk")[:1], outcome=Outcome.HELD)
    return [Flag(f"This month's bill is held. {item.reason}", "warning", item.get_absolute_url()) for item in held]


MENU.add(MenuItem(Section.BILLING, "Billing runs", "billing:runs"), order=20)
FLAGS.add(held_flags)
AFTER_STATEMENT.add(flag_repeated_estimates, send_outside_a_run)
schedule(send_unsent_bills.name, timedelta(minutes=15))
schedule(resume_stalled_runs.name, timedelta(minutes=2))
REPORTS.add(
    Report(
        "exceptions",
        "Held accounts",
        "Accounts that the latest run holds from billing, and why.",
        ("account", "reason"),
        bill_reports.held_rows,
    ),
    Report(
        "left-off",
        "Services not billed",
        "Active services for which the latest run had nothing to bill, and why.",
        ("account", "reason"),
        bill_reports.left_off_rows,
    ),
)
