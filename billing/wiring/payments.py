from collections.abc import Iterator

from django.http import HttpRequest

from accounts.desk import ACTIONS, FLAGS, SERVICE_ACTIONS, Action, Flag, Group, ServiceAction
from accounts.models.customers import Account
from accounts.relations import if_any
from billing import adjustments, refunds
from billing.approvals import APPROVABLES
from billing.cashiering.drawers import remind_of_open_drawers
from billing.cashiering.large_cash import flag_large_cash
from billing.cashiering.setoff import other_accounts
from billing.invoices.posting import follow_payments
from billing.ledger import AFTER_POSTING
from core.figures import short_date
from core.menu import MENU, MenuItem, Section
from core.money import dollars
from core.routines import DAILY_STEPS, DailyStep


@if_any("refunds", "invoices")
def money_in_hand(request: HttpRequest, account: Account) -> Iterator[Flag]:
    """What waits for approval shows as its work item."""
    for refund in account.refunds.filter(status__in=refunds.OUTSTANDING):
        yield Flag(f"{refund}: {refund.get_status_display().lower()}", "info", refund.get_absolute_url())
    for invoice in account.invoices.filter(paid_date=None, void_date=None):
        text = f"{invoice}, {dollars(invoice.total)}, due {short_date(invoice.due_date)}"
        yield Flag(text, "info", invoice.get_absolute_url())


APPROVABLES.add(adjustments.APPROVABLE, refunds.APPROVABLE)
AFTER_POSTING.add(follow_payments)
FLAGS.add(money_in_hand)
DAILY_STEPS.add(
    DailyStep("Drawers left open", remind_of_open_drawers), DailyStep("Large cash payments", flag_large_cash)
)
ACTIONS.add(
    Action(Group.MONEY, "Take a payment", "billing:take-payment", prominent=True),
    Action(Group.MONEY, "Charge a fee", "billing:charge-fee"),
    Action(Group.MONEY, "Waive a fee", "billing:waive-fee"),
    Action(Group.MONEY, "Adjust the account", "billing:adjust"),
    Action(Group.MONEY, "Refund a credit", "billing:request-refund"),
    Action(Group.MONEY, "Set off", "billing:set-off", suits=lambda request, account: other_accounts(account).exists()),
    Action(Group.MONEY, "Invoice damage or work", "billing:invoice-work"),
    order=10,
)
SERVICE_ACTIONS.add(ServiceAction("Invoice tampering", "billing:invoice-tampering"), order=80)
MENU.add(
    MenuItem(Section.MONEY, "Payments", "billing:payments"),
    MenuItem(Section.MONEY, "Payment batches", "billing:batches"),
    MenuItem(Section.MONEY, "Drawers", "billing:drawers"),
    MenuItem(Section.MONEY, "Invoices", "billing:invoices"),
    MenuItem(Section.MONEY, "Adjustments", "billing:adjustments"),
    MenuItem(Section.MONEY, "Refunds", "billing:refunds"),
    MenuItem(Section.MONEY, "Approvals", "billing:approvals"),
    order=10,
)
MENU.add(MenuItem(Section.MONEY, "Form 8300 list", "billing:large-cash"), order=70)
