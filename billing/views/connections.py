"""The list of connections, and the page of one."""

import io
from collections.abc import Iterator
from datetime import date

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from billing.application_terms import payment_link
from billing.connections.ending import why_no_refund
from billing.connections.ordering import waiting_for
from billing.connections.queue import place_in_queue
from billing.connections.quoting import cost_codes, quote, quote_pdf
from billing.connections.terms import INSTALL_DAYS
from billing.models.connections import OPEN, Connection, Kind, Stage
from core import clock
from core.duties import Duty, requires
from core.figures import long_date, number
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import Link, link
from core.pages import Facts, record_page
from core.refusals import Refusal
from rates.models.utility import WaterSystem
from rates.policy import Policy, policy_for

UNINVOICED = (Stage.QUEUED, Stage.QUOTING)


class ConnectionTable(tables.Table):
    street = tables.Column("Address", accessor="premises__street", linkify=lambda record: record.get_absolute_url())
    parcel = tables.Column("Parcel", accessor="premises__parcel")
    name = tables.Column("Applicant", accessor="account__customer__name")
    water_system = tables.Column("Water system")
    kind = tables.Column("Work")
    received_date = DayColumn("Received")
    stage = tables.Column("Stands as")
    invoiced = MoneyColumn("Invoiced", accessor="invoice__total")


class ConnectionFilter(django_filters.FilterSet):
    search = SearchFilter("premises__street", "premises__parcel", "account__customer__name", "account__number")
    water_system = django_filters.ModelChoiceFilter(queryset=WaterSystem.objects.all(), label="Water system")
    stage = django_filters.ChoiceFilter(choices=Stage.choices, label="Stands as")


@requires(Duty.VIEW)
def connections(request: HttpRequest) -> HttpResponseBase:
    rows = Connection.objects.select_related("premises", "account__customer", "water_system", "invoice")
    return list_page(
        request,
        ConnectionTable,
        rows.order_by("-received_date", "-pk"),
        title="New connections",
        filters=ConnectionFilter,
        actions=[link("Take an application", "billing:apply-to-connect", primary=True)],
        empty="No applications.",
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    connection, policy, today = get_object_or_404(Connection, pk=pk), policy_for(request), clock.today()
    context: dict[str, object] = {"connection": connection, "next": _what_is_next(connection, today)}
    try:
        if connection.stage in UNINVOICED:
            context["quote"] = quote(connection, policy, today)
        elif connection.stage in (Stage.PAID, Stage.EXPIRED):
            context["conditions"] = waiting_for(connection, today)
    except Refusal as refusal:
        context["trouble"] = str(refusal)
    return record_page(
        request,
        title=str(connection),
        back=link("New connections", "billing:connections"),
        facts=_facts(connection),
        actions=_actions(connection, policy, today),
        template="billing/connections/connection.html",
        context=context,
    )


@requires(Duty.VIEW)
def print_quote(request: HttpRequest, pk: int) -> HttpResponseBase:
    connection = get_object_or_404(Connection, pk=pk, stage__in=UNINVOICED)
    try:
        return FileResponse(io.BytesIO(quote_pdf(connection, clock.today())), filename=f"quote-{pk}.pdf")
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(connection)


def _what_is_next(connection: Connection, today: date) -> str:
    stage, invoice = connection.stage, connection.invoice
    if stage == Stage.QUEUED:
        return f"It is number {place_in_queue(connection)} in the queue, and is invoiced when a connection comes free."
    if stage == Stage.QUOTING:
        return "Go through the quote with the applicant, and invoice it."
    if stage == Stage.INVOICED and invoice:
        lapses = "" if connection.kind == Kind.SOLD_LOT else " Unpaid after that day, it is void."
        return f"The invoice is due on {long_date(invoice.due_date)}.{lapses}"
    if stage == Stage.EXPIRED:
        return f"{why_no_refund(connection, today)} It can still be reserved, or given up."
    if order := connection.pending_order:
        return f"The crew is ordered for {long_date(order.scheduled_date)}."
    if stage == Stage.PAID:
        return "Its order was withdrawn." if connection.order else "The crew is ordered once nothing is in the way."
    if stage == Stage.RESERVED:
        return "The basic monthly fee is being billed. Order the connection when the owner wants water."
    return f"On {long_date(connection.closed_date or today)}. {connection.outcome}"


def _facts(connection: Connection) -> Facts:
    account, premises = connection.account, connection.premises
    yield "Account", Link(str(account), account.get_absolute_url())
    yield "Address", premises.address
    yield "Parcel", premises.parcel or None
    yield "Water system", connection.water_system
    yield "Rate schedule", connection.schedule
    was = f", from {connection.former_meter_size} inch" if connection.kind == Kind.LARGER else ""
    yield "Meter", f"{connection.meter_size} inch{was}"
    yield "It serves", f"{connection.dwellings} dwellings" if connection.dwellings > 1 else connection.get_use_display()
    if extension := connection.extension:
        used = f"{number(connection.extension_feet or 0)} feet of {extension}"
        yield "Line extension", Link(used, extension.get_absolute_url())
    days = {
        "Received": connection.received_date,
        "Offered": connection.offered_date,
        "Paid": connection.paid_date,
        "Installation due": connection.install_date,
        "Connect, reserve or refund by": connection.last_date,
    }
    yield from ((label, long_date(day)) for label, day in days.items() if day)
    if connection.arrangement:
        yield "Written arrangement", connection.arrangement
    if application := connection.application:
        yield "Papers and deposit", Link("Application for service", application.get_absolute_url())
    for label, record in (("Invoice", connection.invoice), ("Order", connection.order)):
        if record:
            yield label, Link(f"{label} {record.pk}, {record.status.lower()}", record.get_absolute_url())
    if refund := connection.refund:
        yield "Refund", Link(f"{refund}: {refund.get_status_display().lower()}", refund.get_absolute_url())


def _actions(connection: Connection, policy: Policy, today: date) -> Iterator[Link]:
    stage, pk = connection.stage, connection.pk
    if stage == Stage.QUOTING:
        yield link("Invoice it", "billing:invoice-connection", pk, primary=True)
    if stage in UNINVOICED:
        yield link("Print the quote", "billing:connection-quote", pk)
        if cost_codes(connection, policy, today):
            yield link("Enter costs", "billing:connection-costs", pk)
        yield link("Change", "billing:amend-connection", pk)
    if stage == Stage.INVOICED and connection.invoice:
        pay = payment_link(connection.account_id, connection.invoice.entry_id)
        yield Link(pay.label, pay.url, primary=True)
    if order := connection.pending_order:
        yield link("Complete the order", "accounts:order-complete", order.pk, primary=True)
    elif stage in (Stage.PAID, Stage.RESERVED):
        yield link("Order the connection", "billing:order-connection", pk, primary=True)
    if stage in (Stage.PAID, Stage.EXPIRED) and connection.last_date:
        yield link("Reserve it", "billing:reserve-connection", pk)
    installs_by = policy.optional(INSTALL_DAYS, today) and connection.kind == Kind.NEW
    if installs_by and stage in (Stage.QUOTING, Stage.INVOICED, Stage.PAID):
        yield link("Agree on another day", "billing:arrange-connection", pk)
    if stage in OPEN and stage != Stage.RESERVED:
        refunds = connection.paid_date and not why_no_refund(connection, today)
        yield link("Withdraw and refund" if refunds else "Withdraw", "billing:end-connection", pk)


urlpatterns = [
    path("connections/", connections, name="connections"),
    path("connections/<int:pk>/", show, name="connection"),
    path("connections/<int:pk>/quote.pdf", print_quote, name="connection-quote"),
]
