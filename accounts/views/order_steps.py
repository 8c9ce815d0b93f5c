"""Placing, rescheduling, withdrawing and completing a service order."""

from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import orders
from accounts.desk import back_to
from accounts.field_forms import MeterReadForm, NewMeterForm
from accounts.forms import ReasonForm
from accounts.meter_exchange import meter_at
from accounts.models.orders import SETS_METER, TURNS_OFF, TURNS_ON, OrderKind, ServiceOrder
from accounts.models.services import Disconnection, Service
from accounts.order_terms import COURTESY_DAYS, TRIP_FEE, Workdays, inspection_needed, standing_disconnection
from accounts.tenant_notice import earliest_shut_off
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, OnceField, TextField
from core.guided import OPTIONAL, Guide, guided_page
from core.menu import Link
from core.pages import bound, done, form_page
from rates.models.schedules import Metering
from rates.policy import Policy, policy_for

Cause = Disconnection.Cause
# What staff can ask for here: its label, its kind and its cause. Collections orders the other disconnections.
WORK = {
    "read": ("Re-read the meter", OrderKind.READ, ""),
    "test": ("Test the meter", OrderKind.TEST, ""),
    "exchange": ("Exchange the meter", OrderKind.EXCHANGE, ""),
    "set": ("Set a meter", OrderKind.NEW_CONNECTION, ""),
    "courtesy": ("Turn it off for a short while, as a courtesy", OrderKind.COURTESY, Cause.COURTESY),
    "request": ("Turn it off at the customer's request", OrderKind.DISCONNECT, Cause.REQUEST),
    "hazard": ("Turn it off at once, for danger to life or property", OrderKind.DISCONNECT, Cause.HAZARD),
    "reconnect": ("Turn it on again", OrderKind.RECONNECT, ""),
    "other": ("Inspection or other work", OrderKind.OTHER, ""),
}
METER_WORK = ("read", "test", "exchange")


class OrderForm(forms.Form):
    key = OnceField()
    work = forms.ChoiceField()
    scheduled_date = DateField(label="Day", required=False, help_text="Leave it blank for the first day allowed.")
    restore_date = DateField(label="For a courtesy shut-off, the day to turn it on again", required=False)
    remote = forms.BooleanField(label="Turn it on or off by remote switch", required=False)
    instructions = TextField(required=False)
    inspection = forms.CharField(label="State inspection approval", max_length=80, required=False)
    fee_arranged = forms.BooleanField(label="We have agreed that the fee may wait for the next bill", required=False)
    fee_waiver = forms.CharField(
        label="Why there is no reconnection fee",
        max_length=200,
        required=False,
        help_text="Such as work done during system maintenance. Leave it blank to charge the fee.",
    )

    def __init__(self, service: Service, offered: list[str], **options: Any) -> None:
        super().__init__(**options)
        self.fields["work"] = forms.ChoiceField(
            widget=forms.RadioSelect, choices=[(name, WORK[name][0]) for name in offered], initial=offered[0]
        )
        installed, off = meter_at(service), standing_disconnection(service)
        asked = {
            "fee_arranged": off and off.cause == Cause.HAZARD,
            "restore_date": "courtesy" in offered,
            "remote": installed and installed.meter.remote_switch and {"request", "reconnect"} & set(offered),
            "inspection": "reconnect" in offered,
            "fee_waiver": "reconnect" in offered,
        }
        self.fields = {name: field for name, field in self.fields.items() if asked.get(name, True)}

    def clean(self) -> None:
        if self.cleaned_data.get("work") in ("hazard", "other") and not self.cleaned_data.get("instructions"):
            self.add_error("instructions", "Tell the crew what is wrong, or what to do.")


class DayForm(forms.Form):
    scheduled_date = DateField(label="New day")


class VisitForm(forms.Form):
    date = DateField(label="Done on")
    crew = forms.CharField(label="Done by", max_length=80, required=False)
    inspection = forms.CharField(label="State inspection approval", max_length=80)
    outcome = TextField(label="What was found", required=False)
    faulty = forms.BooleanField(label="The meter failed its test, so its bills need a look", required=False)
    chargeable = forms.BooleanField(label="The trip was the customer's doing: charge the trip fee", required=False)

    def __init__(self, order: ServiceOrder, policy: Policy, **options: Any) -> None:
        today = clock.today()
        super().__init__(initial={"date": min(order.scheduled_date, today)}, **options)
        turns_on = order.service and order.kind in TURNS_ON and not order.inspection
        free = not (orders.fee_for(order, policy) or order.remote or order.kind in TURNS_ON + TURNS_OFF)
        asked = {
            "inspection": turns_on and order.service and inspection_needed(order.service, today, policy),
            "faulty": order.kind == OrderKind.TEST,
            "chargeable": free and policy.optional(TRIP_FEE, today) is not None,
        }
        self.fields = {name: field for name, field in self.fields.items() if asked.get(name, True)}
        self.fields["outcome"].required = order.kind in (OrderKind.TEST, OrderKind.OTHER)


@requires(Duty.SERVE)
def order_work(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    if service.end_date:
        return _order_page(request, service, ["request", "other"] if _is_vacant_and_on(service) else ["other"])
    offered = (
        list(METER_WORK) if service.installation else ["set"] if service.schedule.metering != Metering.NONE else []
    )
    off = standing_disconnection(service)
    if off is None:
        offered += ["courtesy"] if policy_for(request).optional(COURTESY_DAYS, clock.today()) else []
        offered += ["request", "hazard"]
    elif off.cause not in (Cause.NONPAYMENT, Cause.OTHER):
        offered.insert(0, "reconnect")
    return _order_page(request, service, [*offered, "other"])


@requires(Duty.BILL)
def order_meter_work(request: HttpRequest, pk: int) -> HttpResponse:
    return _order_page(request, get_object_or_404(Service, pk=pk, end_date=None), list(METER_WORK))


def _is_vacant_and_on(ended: Service) -> bool:
    alike = ended.premises.services.filter(schedule__commodity=ended.schedule.commodity).exclude(pk=ended.pk)
    since = alike.filter(Q(end_date=None) | Q(end_date__gt=ended.end_date))
    return not (since.exists() or standing_disconnection(ended))


def _order_page(request: HttpRequest, service: Service, offered: list[str]) -> HttpResponse:
    today = clock.today()

    def act(form: OrderForm) -> HttpResponse:
        fields = dict(form.cleaned_data)
        _, kind, cause = WORK[fields.pop("work")]
        urgent = cause == Cause.HAZARD
        notice = earliest_shut_off(service.premises, today) if cause == Cause.REQUEST else None
        first = today if urgent else Workdays.load(kind, today).first(notice or today)
        day = fields.pop("scheduled_date") or first
        if kind != OrderKind.COURTESY:
            fields.pop("restore_date", None)
        order = orders.place_order(
            orders.order_for(service, kind, day, cause=cause, urgent=urgent, **fields), clock.now()
        )
        return done(request, f"Ordered for {long_date(order.scheduled_date)}.", order.get_absolute_url())

    facts = [("Service", str(service)), *(("Already ordered", _link(each)) for each in service.orders.pending())]
    form = OrderForm(service, offered, **bound(request))
    return form_page(request, form, act, title="Order work", submit="Order", back=back_to(service.account), facts=facts)


@requires(Duty.SERVE)
def reschedule(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, pk=pk)

    def act(form: DayForm) -> HttpResponse:
        orders.reschedule_order(order, form.cleaned_data["scheduled_date"], clock.now())
        return done(request, "It is rescheduled. Print it again for the crew.", order.get_absolute_url())

    form = DayForm(initial={"scheduled_date": order.scheduled_date}, **bound(request))
    return form_page(request, form, act, title="Reschedule an order", submit="Reschedule", back=_link(order))


@requires(Duty.SERVE)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        orders.withdraw_order(order, form.cleaned_data["reason"], clock.today())
        call = " The crew has a copy: call them." if order.printed_at else ""
        return done(request, f"The order is withdrawn.{call}", order.get_absolute_url())

    form = ReasonForm(**bound(request))
    return form_page(request, form, act, title="Withdraw an order", submit="Withdraw", back=_link(order))


@requires(Duty.SERVE)
def complete(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, pk=pk)
    service, guide = order.service, Guide(request)
    installed = service and meter_at(service)
    guide.section("The visit")
    visit = guide.part(VisitForm, order, policy_for(request))
    read = new = None
    if service and installed:
        guide.section("The meter that came out" if order.kind in SETS_METER else "The meter")
        needed = order.kind in (OrderKind.READ, *SETS_METER)
        read = guide.part(MeterReadForm, service, **({} if needed else OPTIONAL))
    if order.kind in SETS_METER:
        guide.section("The meter that went in")
        is_net = bool(installed and installed.initial_received is not None)
        optional = OPTIONAL if order.kind == OrderKind.NEW_CONNECTION else {}
        new = guide.part(NewMeterForm, service and service.schedule, is_net=is_net, **optional)

    def act() -> HttpResponse:
        registers, new_meter = read.shown if read else None, new.meter if new else None
        report = orders.Completion(registers=registers, new_meter=new_meter, **visit.cleaned_data)
        orders.complete_order(order, report, clock.now())
        return done(request, f"Order {pk} is completed.", order.account.get_absolute_url())

    facts = [("Work", order.get_kind_display()), ("Where", order.premises.address), ("Account", str(order.account))]
    return guided_page(
        request, guide, act, title="Complete an order", submit="Complete", back=_link(order), facts=facts
    )


def _link(order: ServiceOrder) -> Link:
    return Link(str(order), order.get_absolute_url())


urlpatterns = [
    path("services/<int:pk>/orders/new/", order_work, name="order-work"),
    path("services/<int:pk>/orders/meter/", order_meter_work, name="order-meter-work"),
    path("orders/<int:pk>/reschedule/", reschedule, name="order-reschedule"),
    path("orders/<int:pk>/withdraw/", withdraw, name="order-withdraw"),
    path("orders/<int:pk>/complete/", complete, name="order-complete"),
]
