"""Ordering a disconnection or a reconnection, a visit that ended without one, and the evidence."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.order_terms import Workdays
from collections_app.cases import Case
from collections_app.desk import case_or_404, money_facts, services_field
from collections_app.models.shutoffs import Shutoff
from collections_app.notices.serving import threatened
from collections_app.notices.wording import reconnection_fee
from collections_app.shutoff.check import Check
from collections_app.shutoff.evidence import evidence_pdf, with_documents
from collections_app.shutoff.ordering import order_shutoffs, record_visit
from collections_app.shutoff.reconnection import (
    FEE_FIRST,
    off_by_the_utility,
    off_for_nonpayment,
    order_reconnections,
    unmet_conditions,
)
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.forms import DateField, OnceField, TextField
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page
from core.periods import DAY
from rates.policy import policy_for


class SwitchForm(forms.Form):
    once = OnceField()
    scheduled_date = DateField(label="On")
    in_person = forms.BooleanField(required=False, label="Send a crew, even if the meter can be switched remotely")

    def __init__(self, services: Any, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.fields["services"] = services_field(services)
        self.order_fields(["services"])

    def terms(self) -> dict[str, Any]:
        others = {
            name: value
            for name, value in self.cleaned_data.items()
            if name not in ("once", "services", "scheduled_date")
        }
        return {"key": f"collections:{self.cleaned_data['once']}", **others}


class ShutoffForm(SwitchForm):
    instructions = TextField(required=False, label="For the crew")


class ReconnectForm(SwitchForm):
    urgent = forms.BooleanField(required=False, label="Urgent: outside the usual days and notice")
    inspection = forms.CharField(
        required=False,
        max_length=80,
        label="Inspection approval",
        help_text="Needed after tampering, a hazard or a long time off.",
    )
    fee_arranged = forms.BooleanField(required=False, label="We have agreed that the fee may wait for the next bill")
    fee_waiver = forms.CharField(required=False, max_length=200, label="If there is to be no fee, why")


class VisitForm(forms.Form):
    outcome = forms.CharField(max_length=200, label="What happened", help_text="Take any payment on the account first.")
    charge = forms.BooleanField(required=False, initial=True, label="Charge the fee for the visit")


@requires(Duty.COLLECT)
def order_shutoff(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    check = Check.on(case.today)
    verdict = check.account(case)
    notice = verdict.notice
    first_day = check.terms.first_day_after(max(case.today - DAY, notice.deadline_date if notice else case.today - DAY))

    def act(form: ShutoffForm) -> HttpResponse:
        given, nonpayment = form.cleaned_data, notice is None or notice.for_nonpayment
        orders = order_shutoffs(
            given["services"], given["scheduled_date"], clock.now(), nonpayment=nonpayment, **form.terms()
        )
        return _ordered(request, orders, case)

    services = threatened(notice, case) if notice else case.services_on
    return form_page(
        request,
        ShutoffForm(services, initial={"scheduled_date": first_day}, **bound(request)),
        act,
        title="Order a disconnection",
        submit="Order the disconnection",
        back=back_to(case.account),
        facts=[("Notice", Link(str(notice), notice.get_absolute_url()) if notice else None), *money_facts(case)],
        template="collections/order_shutoff.html",
        context={"bars": verdict.bars, "served": with_documents(notice) if notice else []},
    )


@requires(Duty.COLLECT)
def reconnect(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def act(form: ReconnectForm) -> HttpResponse:
        given = form.cleaned_data
        return _ordered(
            request, order_reconnections(given["services"], given["scheduled_date"], clock.now(), **form.terms()), case
        )

    initial = {"scheduled_date": Workdays.load(OrderKind.RECONNECT, case.today).first()}
    unmet = unmet_conditions(case) if off_for_nonpayment(case) else []
    services, policy = off_by_the_utility(case), policy_for(request)
    form = ReconnectForm(services, initial=initial, **bound(request))
    if policy.enabled(FEE_FIRST, case.today):
        when = "It is paid first, unless you agree that it may wait for the next bill."
    else:
        when = "It is charged when the work is done, and falls due with the next bill."
        del form.fields["fee_arranged"]
    fee = reconnection_fee(services, policy, case.today)
    return form_page(
        request,
        form,
        act,
        title="Order a reconnection",
        intro=fee and f"{fee}. {when}",
        submit="Order the reconnection",
        back=back_to(case.account),
        facts=[
            *money_facts(case),
            ("Paid ahead, toward the fee", dollars(case.standing.paid_ahead)),
            ("In the way", " ".join(unmet) or "Nothing"),
            ("Deposit", link("Require one first", "billing:require-deposit", pk)),
        ],
    )


@requires(Duty.COLLECT)
def visit(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder.objects.select_related("account__customer", "premises"), pk=pk)

    def act(form: VisitForm) -> HttpResponse:
        fee = record_visit(order, form.cleaned_data["outcome"], clock.today(), charge=form.cleaned_data["charge"])
        charged = f"{dollars(fee.amount)} was charged for it." if fee else "No fee was charged."
        return done(request, f"The visit is recorded. {charged}", order.account.get_absolute_url())

    return form_page(
        request,
        VisitForm(**bound(request)),
        act,
        title="Record a visit with no disconnection",
        submit="Record the visit",
        back=back_to(order.account),
        facts=[("Order", Link(str(order), order.get_absolute_url()))],
    )


@requires(Duty.VIEW)
def evidence(request: HttpRequest, pk: int) -> FileResponse:
    shutoff = get_object_or_404(Shutoff, pk=pk)
    return FileResponse(BytesIO(evidence_pdf(shutoff)), filename=f"disconnection-{shutoff.date}-{pk}.pdf")


def _ordered(request: HttpRequest, orders: Sequence[ServiceOrder], case: Case) -> HttpResponse:
    where = orders[0] if len(orders) == 1 else case.account
    message = f"{count(len(orders), 'order')} placed for {long_date(orders[0].scheduled_date)}."
    return done(request, message, where.get_absolute_url())


urlpatterns = [
    path("accounts/<int:pk>/disconnect/", order_shutoff, name="order-shutoff"),
    path("accounts/<int:pk>/reconnect/", reconnect, name="reconnect"),
    path("orders/<int:pk>/visit/", visit, name="visit"),
    path("evidence/<int:pk>.pdf", evidence, name="evidence"),
]
