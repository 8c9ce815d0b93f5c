"""The list of service orders, an order's page, and printing them."""

from datetime import date
from io import BytesIO
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.crew_sheets import print_orders, unprinted
from accounts.desk import back_to
from accounts.models.orders import PENDING, OrderKind, OrderStatus, ServiceOrder
from accounts.orders import CREW_LINES, Step, fee_for, reasons_against
from core import clock
from core.business_days import BusinessCalendar
from core.duties import Duty, requires
from core.figures import long_date
from core.lists import DayColumn, SearchFilter, day_filter, list_page
from core.menu import link
from core.money import dollars
from core.pages import record_page
from rates.policy import Policy, policy_for


class OrderTable(tables.Table):
    id = tables.Column("Order", linkify=True)
    scheduled_date = DayColumn("Scheduled")
    kind = tables.Column("Work")
    cause = tables.Column(default="")
    premises = tables.Column("Address", order_by=("premises__street",))
    account = tables.Column(linkify=True, order_by=("account__number",))
    status = tables.Column()


class OrderFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "premises__street")
    show = django_filters.ChoiceFilter(
        label="Show", choices=[*OrderStatus.choices, ("all", "All")], empty_label="To be done", method="by_status"
    )
    kind = django_filters.ChoiceFilter(label="Work", choices=OrderKind.choices, empty_label="Any")
    since = day_filter("scheduled_date", "gte", "From")
    through = day_filter("scheduled_date", "lte", "Through")

    def by_status(self, orders: QuerySet[ServiceOrder], name: str, status: str) -> QuerySet[ServiceOrder]:
        return orders if status == "all" else orders.filter(status=status)


@requires(Duty.VIEW)
def list_orders(request: HttpRequest) -> HttpResponseBase:
    orders = ServiceOrder.objects.select_related("account__customer", "premises")
    today = clock.today()
    return list_page(
        request,
        OrderTable,
        orders if request.GET.get("show") else orders.filter(status__in=PENDING),
        title="Service orders",
        filters=OrderFilter,
        empty="No orders. To order work, open the account and use its service's Manage menu.",
        template="accounts/orders.html",
        context={"next_workday": _next_workday(today)},
    )


@requires(Duty.VIEW)
def show_order(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, pk=pk)
    facts: list[tuple[str, Any]] = [
        ("Status", order.get_status_display() + (f" on {long_date(order.closed_date)}" if order.closed_date else "")),
        ("Scheduled", f"{order.scheduled_date:%A}, {long_date(order.scheduled_date)}"),
        ("Where", order.premises.address),
        ("Service", order.service and order.service.schedule.name),
        ("Cause", order.get_cause_display()),
        ("How", ("By remote switch" if order.remote else "In person") + (", urgent" if order.urgent else "")),
        ("To be turned on again", order.restore_date and long_date(order.restore_date)),
        ("Instructions", order.instructions),
        ("State inspection", order.inspection),
        ("Fee", _fee(order, policy_for(request))),
        *(line for source in CREW_LINES if order.is_pending for line in source(order, clock.today())),
        ("Ordered by", order.created_by),
        ("Done by", order.crew),
        ("Read", order.read),
        ("Why it was withdrawn" if order.status == OrderStatus.WITHDRAWN else "What was found", order.outcome),
    ]
    actions = [
        link("Complete", "accounts:order-complete", pk, primary=True),
        link("Reschedule", "accounts:order-reschedule", pk),
        link("Withdraw", "accounts:order-withdraw", pk),
    ]
    return record_page(
        request,
        title=f"Order {pk}: {order.get_kind_display()}",
        back=back_to(order.account),
        facts=[(name, value) for name, value in facts if value],
        actions=actions if order.is_pending else [],
        template="accounts/order.html",
        context={"order": order, "bars": reasons_against(order, Step.PRINT, clock.now()) if order.is_pending else []},
    )


@requires(Duty.SERVE)
@require_POST
def print_order(request: HttpRequest, pk: int) -> FileResponse:
    pdf = print_orders([get_object_or_404(ServiceOrder, pk=pk)], clock.now())
    return FileResponse(BytesIO(pdf), filename=f"order-{pk}.pdf")


@requires(Duty.SERVE)
@require_POST
def print_due_orders(request: HttpRequest) -> FileResponse:
    today = clock.today()
    through = _next_workday(today) if "ahead" in request.POST else today
    return FileResponse(BytesIO(print_orders(unprinted(through), clock.now())), filename=f"orders-{through}.pdf")


def _next_workday(today: date) -> date:
    return BusinessCalendar.load().add(today, 1)


def _fee(order: ServiceOrder, policy: Policy) -> str:
    if order.fee_waiver:
        return f"None: {order.fee_waiver}"
    code = fee_for(order, policy) if order.is_pending else order.fee_code
    fee = policy.fee(code, order.scheduled_date) if order.status != OrderStatus.WITHDRAWN else None
    if fee is None:
        return ""
    agreed = "by agreement on the next bill" if order.fee_arranged else ""
    return ", ".join(filter(None, (fee.name, dollars(fee.amount) if fee.amount else "", agreed)))


urlpatterns = [
    path("orders/", list_orders, name="orders"),
    path("orders/print/", print_due_orders, name="orders-print"),
    path("orders/<int:pk>/", show_order, name="order"),
    path("orders/<int:pk>/print/", print_order, name="order-print"),
]
