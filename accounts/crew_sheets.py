"""Service orders as the crew gets them: a page each, with room for what they find."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from accounts.meter_exchange import meter_at
from accounts.models.orders import SETS_METER, TURNS_OFF, TURNS_ON, OrderStatus, ServiceOrder
from accounts.order_terms import SWITCHING_HOURS, BadOrder
from accounts.orders import CREW_LINES, mark_printed
from core.figures import long_date, number
from core.pdf import render_pdf
from core.refusals import Refusal
from rates.policy import Policy
from rates.utility import letterhead


def unprinted(through: date) -> list[ServiceOrder]:
    orders = ServiceOrder.objects.filter(status=OrderStatus.OPEN, remote=False, scheduled_date__lte=through)
    return list(orders.order_by("scheduled_date", "premises__city", "premises__street"))


def print_orders(orders: Sequence[ServiceOrder], now: datetime) -> bytes:
    """One that is barred is left out, and named on a last page."""
    policy, today = Policy(), now.date()
    utility = letterhead(policy, today)
    sheets, left_out = [], []
    for order in orders:
        try:
            mark_printed(order, now)
            lines = list(_lines(order, policy, today))
            sheets.append({"order": order, "lines": lines, "sets_meter": order.kind in SETS_METER})
        except Refusal as refusal:
            left_out.append(f"{order}: {refusal}")
    if not sheets:
        raise BadOrder("\n".join(left_out) or "No order for those days is waiting to be printed.")
    context = {"utility": utility, "title": "Service orders", "sheets": sheets, "left_out": left_out, "now": now}
    return render_pdf("documents/service_orders.html", context)


def _lines(order: ServiceOrder, policy: Policy, today: date) -> Iterator[tuple[str, str]]:
    account, service = order.account, order.service
    hours = policy.optional(SWITCHING_HOURS, today) if order.kind in TURNS_ON + TURNS_OFF else None
    yield "When", ", ".join(filter(None, [f"{order.scheduled_date:%A}", long_date(order.scheduled_date), hours]))
    yield "Where", order.premises.address
    yield "Customer", ", ".join(filter(None, [account.customer.name, account.customer.phone]))
    yield "Account", account.number
    if service:
        yield "Service", service.schedule.name
    if installed := service and meter_at(service):
        yield "Meter", f"{installed.meter}, multiplier {number(installed.multiplier)}"
    if order.cause:
        yield "Cause", order.get_cause_display()
    if order.restore_date:
        yield "To be turned on again", long_date(order.restore_date)
    if order.inspection:
        yield "State inspection", order.inspection
    if order.instructions:
        yield "Instructions", order.instructions
    for source in CREW_LINES:
        yield from source(order, today)
