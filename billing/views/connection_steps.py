"""Invoicing, ordering, reserving and withdrawing a connection."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

from django import forms
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.forms import ReasonForm
from billing.connections import ordering
from billing.connections.ending import end_connection, original_payer, paid_so_far, why_no_refund
from billing.connections.invoicing import invoice_connection
from billing.connections.quoting import quote
from billing.models.connections import Connection
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField
from core.menu import Link
from core.money import dollars
from core.pages import Form, bound, done, form_page
from core.refusals import Refusal
from rates.policy import policy_for


class DayForm(forms.Form):
    day = DateField(required=False, help_text="Leave it blank for the first day allowed.")


class ArrangementForm(forms.Form):
    day = DateField(label="Agreed day")
    arrangement = forms.CharField(label="The written agreement", max_length=200, help_text="Such as its date.")


class ForfeitForm(ReasonForm):
    forfeit = forms.BooleanField(label="The payer gives up the connection, with no refund")


def _step(
    request: HttpRequest, connection: Connection, form: Form, step: Callable[[Form], object], outcome: str, **page: Any
) -> HttpResponse:
    back = Link(str(connection), connection.get_absolute_url())

    def act(valid: Form) -> HttpResponse:
        step(valid)
        return done(request, outcome, back.url)

    return form_page(request, form, act, back=back, **page)


@requires(Duty.SERVE)
def invoice(request: HttpRequest, pk: int) -> HttpResponse:
    connection, today = get_object_or_404(Connection, pk=pk), clock.today()
    facts = [("To", connection.account.customer.name), ("At", connection.account.address)]
    # Sending it gives the reason, if there is no total to show.
    with suppress(Refusal):
        if not (quoted := quote(connection, policy_for(request), today)).missing:
            facts.append(("Total", dollars(quoted.total)))
    return _step(
        request,
        connection,
        forms.Form(**bound(request)),
        lambda form: invoice_connection(connection, today),
        "The invoice is on its way.",
        title="Invoice a connection",
        intro="Today's quote becomes an invoice. Once it is paid, the crew is ordered.",
        submit="Send the invoice",
        facts=facts,
    )


@requires(Duty.SERVE)
def order(request: HttpRequest, pk: int) -> HttpResponse:
    connection = get_object_or_404(Connection, pk=pk)
    return _step(
        request,
        connection,
        DayForm(**bound(request)),
        lambda form: ordering.order_connection(connection, clock.today(), form.cleaned_data["day"]),
        "The crew is ordered.",
        title="Order the connection",
        submit="Order it",
    )


@requires(Duty.SERVE)
def arrange(request: HttpRequest, pk: int) -> HttpResponse:
    connection = get_object_or_404(Connection, pk=pk)
    return _step(
        request,
        connection,
        ArrangementForm(**bound(request)),
        lambda form: ordering.arrange_installation(connection, today=clock.today(), **form.cleaned_data),
        "The installation is now due on the agreed day.",
        title="Agree on another day",
        intro="The customer and the utility must both have agreed to it in writing.",
        submit="Save",
    )


@requires(Duty.SERVE)
def reserve(request: HttpRequest, pk: int) -> HttpResponse:
    connection, today = get_object_or_404(Connection, pk=pk), clock.today()
    return _step(
        request,
        connection,
        forms.Form(**bound(request)),
        lambda form: ordering.reserve(connection, today),
        "The connection is reserved, and its monthly fee has started.",
        title="Reserve a connection",
        intro="The payer keeps the connection by paying the basic monthly fee. There is no refund after this.",
        submit="Reserve it",
        facts=[("Monthly fee from", long_date(ordering.reserved_from(connection, today)))],
    )


@requires(Duty.SERVE)
def end(request: HttpRequest, pk: int) -> HttpResponse:
    connection, today = get_object_or_404(Connection, pk=pk), clock.today()
    kept, paid = why_no_refund(connection, today), paid_so_far(connection, today)
    refund = f"{dollars(paid)}, to {original_payer(connection)}" if paid else "Nothing was paid"
    return _step(
        request,
        connection,
        (ForfeitForm if kept else ReasonForm)(**bound(request)),
        lambda form: end_connection(connection, today=today, by=cast(User, request.user), **form.cleaned_data),
        "The application is withdrawn.",
        title="Withdraw an application",
        intro="Nothing passes to another person or property. They would have to apply and pay afresh.",
        submit="Withdraw",
        facts=[("Refund", f"None. {kept}" if kept else refund)],
    )


urlpatterns = [
    path("connections/<int:pk>/invoice/", invoice, name="invoice-connection"),
    path("connections/<int:pk>/order/", order, name="order-connection"),
    path("connections/<int:pk>/arrange/", arrange, name="arrange-connection"),
    path("connections/<int:pk>/reserve/", reserve, name="reserve-connection"),
    path("connections/<int:pk>/withdraw/", end, name="end-connection"),
]
